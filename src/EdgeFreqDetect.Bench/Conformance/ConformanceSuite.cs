using System.Numerics;
using EdgeFreqDetect.Node.Phasors;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Bench.Conformance;

/// <summary>The tests of one class, on noiseless signals through the real detector and phasor filter.</summary>
/// <param name="limits">The class.</param>
/// <param name="settings">The detector to test.</param>
/// <param name="usesAdc">Whether the signals pass through a simulated ADS131M08 and its driver.</param>
public sealed class ConformanceSuite(PerformanceClass limits, DetectorSettings settings, bool usesAdc = false)
{
    private const double Depth = 0.1;
    private const double StepDegrees = 10;

    // The standard's way to see between reports: repeat a step at ten places within one.
    private const int StepPlaces = 10;

    // Results are timed at the middle of their windows, so they start to move before a step.
    private const double LeadSeconds = 0.2;

    // A signal starts this far into the UTC second. Reports then fall nearly as far from the readings as they can.
    private const double CyclesIntoSecond = 0.45;

    private readonly double _nominalHz = settings.NominalHz;

    // Every signal is applied this long before it is judged.
    private readonly double _settleSeconds = 1 + (settings.WindowCycles / settings.NominalHz);

    /// <summary>Higher ones alias, and are for the analog filter to remove.</summary>
    public int HighestHarmonic => (settings.SamplesPerCycle / 2) - 1;

    public IEnumerable<TestResult> Run()
    {
        yield return Worst(
            $"Steady state, within {limits.RangeHz} Hz",
            limits.Steady,
            Sweep(-limits.RangeHz, limits.RangeHz, 0.1).Select(offsetHz => Steady(Signal(2), offsetHz))
        );
        yield return Worst(
            $"One {limits.HarmonicLevel:0%} harmonic, 2 to {HighestHarmonic}",
            limits.Harmonic,
            Enumerable
                .Range(2, HighestHarmonic - 1)
                .Select(order => Steady(Signal(1) with { Harmonics = [new(order, limits.HarmonicLevel)] }, offsetHz: 0))
        );
        if (limits.OutOfBand is { } outOfBand)
        {
            // Tones beyond half the reporting rate from nominal, with the signal at nominal and a tenth of that to
            // either side.
            yield return Worst(
                "Out-of-band tone, 10%",
                outOfBand,
                from toneHz in Sweep(10, _nominalHz / 2, 1).Concat(Sweep(1.5 * _nominalHz, 2 * _nominalHz, 1))
                from offsetHz in (double[])[-_nominalHz / 20, 0, _nominalHz / 20]
                select Steady(Signal(1) with { Interferences = [new(toneHz, Depth)] }, offsetHz)
            );
        }

        double[] ratesHz = [0.1, .. Sweep(0.2, limits.MaxModulationHz, 0.2)];
        yield return Worst(
            $"Amplitude modulation, to {limits.MaxModulationHz} Hz",
            limits.Modulation,
            ratesHz.Select(rateHz => Modulated(new(rateHz, Depth, 0)))
        );
        yield return Worst(
            $"Phase modulation, to {limits.MaxModulationHz} Hz",
            limits.Modulation,
            ratesHz.Select(rateHz => Modulated(new(rateHz, 0, Depth)))
        );
        yield return Worst("Ramp, 1 Hz/s", limits.Ramp, [Ramp(1), Ramp(-1)]);
        yield return Response("Response to a 10% step", LevelStep);
        yield return Response("Response to a 10 degree step", AngleStep);
    }

    /// <summary>How the phasor follows a step, and how late reports are at the rate that a node uses by default.</summary>
    public IEnumerable<Figure> RunTimingTests()
    {
        (double DelaySeconds, double Overshoot)[] steps =
        [
            .. from stepAt in (Func<double, int, Scenario>[])[LevelStep, AngleStep]
            from sign in (int[])[1, -1]
            select FollowStep(stepAt, sign),
        ];
        yield return new("Phasor step delay", 1000 * steps.Max(step => step.DelaySeconds), 250 / _nominalHz, "ms");
        yield return new("Phasor overshoot", 100 * steps.Max(step => step.Overshoot), 100 * limits.Overshoot, "%");
        yield return Latency(PhasorReporter.UsualRate(settings));
    }

    /// <summary>In sample time: without the processor's and the network's share.</summary>
    public Figure Latency(int reportsPerSecond)
    {
        // A sample clock drifts against UTC, so in time a report falls at every place between two readings.
        double worstSeconds = Enumerable
            .Range(0, StepPlaces)
            .SelectMany(place =>
                Trial.Play(Signal(1), settings, reportsPerSecond, usesAdc, (place + 0.01) / StepPlaces)
            )
            .Where(seen => seen.IsReport && seen.Seconds >= _settleSeconds)
            .Max(seen => seen.LatencySeconds);
        double limitSeconds = (double)limits.LatencyReports / reportsPerSecond;
        return new($"Latency at {reportsPerSecond} reports a second", 1000 * worstSeconds, 1000 * limitSeconds, "ms");
    }

    private static IEnumerable<double> Sweep(double from, double to, double step) =>
        Enumerable.Range(0, (int)Math.Round((to - from) / step) + 1).Select(i => Math.Min(to, from + (i * step)));

    private static TestResult Worst(string name, Limits limits, IEnumerable<Error[]> runs)
    {
        Error[] errors = [.. runs.SelectMany(run => run)];
        return new TestResult(
            name,
            errors.Max(error => error.Hz),
            errors.Max(error => error.HzPerSecond),
            errors.Max(error => error.Tve),
            limits
        );
    }

    private static double Judged(double error) => double.IsNaN(error) ? double.PositiveInfinity : Math.Abs(error);

    private Scenario LevelStep(double seconds, int sign) =>
        Signal(1) with
        {
            Sags = [new(seconds, double.PositiveInfinity, 1 + (sign * Depth))],
        };

    private Scenario AngleStep(double seconds, int sign) =>
        Signal(1) with
        {
            PhaseJumps = [new(seconds, sign * StepDegrees)],
        };

    private Scenario Signal(double judgedSeconds) =>
        new("", "", (2 * _settleSeconds) + judgedSeconds - 1)
        {
            Channels = [.. Scenario.ThreePhases.Take(settings.Channels)],
            SnrDb = double.PositiveInfinity,
        };

    private Error[] Steady(Scenario scenario, double offsetHz) =>
        Measure(scenario with { Deviation = [new(0, offsetHz)] }, _ => (offsetHz, 0));

    // The phase is −k·cos(ωt), so the frequency is k·fm·sin(ωt).
    private Error[] Modulated(Modulation modulation)
    {
        double peakHz = modulation.Radians * modulation.FrequencyHz,
            omega = 2 * Math.PI * modulation.FrequencyHz;
        return Measure(Signal(Math.Max(2, 2 / modulation.FrequencyHz)) with { Modulations = [modulation] }, t =>
            (peakHz * Math.Sin(omega * t), peakHz * omega * Math.Cos(omega * t))
        );
    }

    // It starts outside the range, so that all of the range is judged.
    private Error[] Ramp(int hzPerSecond)
    {
        Scenario signal = Signal(2 * limits.RangeHz);
        double startHz = -hzPerSecond * (limits.RangeHz + _settleSeconds);
        return Measure(
            signal with
            {
                Deviation =
                [
                    new(0, startHz),
                    new(signal.DurationSeconds, startHz + (hzPerSecond * signal.DurationSeconds)),
                ],
            },
            t => (startHz + (hzPerSecond * t), hzPerSecond)
        );
    }

    // From the first result outside the steady-state limit to the first that is back inside for good.
    private TestResult Response(string name, Func<double, int, Scenario> stepAt)
    {
        // Readings and reports fall at different instants, so each has a response of its own.
        Error[][] responses =
        [
            .. from sign in (int[])[1, -1]
            from response in AroundStep(stepAt, sign).GroupBy(error => error.IsReport)
            select response.ToArray(),
        ];

        double Cycles(Error[] response, Func<Error, bool> isOutside)
        {
            double[] outside = [.. response.Where(isOutside).Select(error => error.Seconds * _nominalHz)];
            return outside.Length == 0 ? 0 : Math.Round(outside.Max() - outside.Min() + (1.0 / StepPlaces), 3);
        }

        double Longest(Func<Error, bool> isOutside) => responses.Max(response => Cycles(response, isOutside));
        return new TestResult(
            name,
            Longest(error => error.Hz > limits.Steady.Frequency),
            Longest(error => error.HzPerSecond > limits.Steady.Rocof),
            Longest(error => error.Tve > limits.Steady.Tve),
            limits.ResponseCycles,
            IsInCycles: true
        );
    }

    // The delay is the time to half-way, and the overshoot is taken on both sides of the step.
    private (double DelaySeconds, double Overshoot) FollowStep(Func<double, int, Scenario> stepAt, int sign)
    {
        var truth = new TruePhasors(stepAt(1, sign), _nominalHz);
        Complex before = truth.PhaseAAt(0);
        Complex change = truth.PhaseAAt(2) - before;
        (double Seconds, double Share)[] progress =
        [
            .. AroundStep(stepAt, sign)
                .Where(error => error.IsReport)
                .Select(error => (error.Seconds, Share: ((error.Phasor - before) / change).Real))
                .OrderBy(point => point.Seconds),
        ];
        int pastHalf = Array.FindIndex(progress, point => point.Share >= 0.5);
        if (pastHalf < 1)
        {
            return (double.PositiveInfinity, double.PositiveInfinity);
        }

        (var early, var late) = (progress[pastHalf - 1], progress[pastHalf]);
        double halfWay = double.Lerp(early.Seconds, late.Seconds, (0.5 - early.Share) / (late.Share - early.Share));
        return (Judged(halfWay), progress.Max(point => Judged(Math.Max(0, Math.Max(point.Share - 1, -point.Share)))));
    }

    // The errors of a step at each of its places, timed from the step.
    private IEnumerable<Error> AroundStep(Func<double, int, Scenario> stepAt, int sign) =>
        from place in Enumerable.Range(0, StepPlaces)
        let stepSeconds = _settleSeconds + ((1 + ((double)place / StepPlaces)) / _nominalHz) + LeadSeconds
        from error in Measure(stepAt(stepSeconds, sign) with { DurationSeconds = 3 * _settleSeconds }, _ => (0, 0))
        select error with
        {
            Seconds = error.Seconds - stepSeconds,
        };

    private Error[] Measure(Scenario scenario, Func<double, (double OffsetHz, double HzPerSecond)> truthAt)
    {
        var phasors = new TruePhasors(scenario, _nominalHz);
        return
        [
            .. from seen in Trial.Play(scenario, settings, (int)_nominalHz, usesAdc, CyclesIntoSecond)
            where seen.Seconds >= _settleSeconds
            let truth = truthAt(seen.Seconds)
            select new Error(
                seen.Seconds,
                Judged(seen.Hz - _nominalHz - truth.OffsetHz),
                Judged(seen.HzPerSecond - truth.HzPerSecond),
                Judged(phasors.ErrorOf(seen)),
                seen.IsReport,
                seen.Phasors.LastOrDefault()
            ),
        ];
    }

    private readonly record struct Error(
        double Seconds,
        double Hz,
        double HzPerSecond,
        double Tve,
        bool IsReport,
        Complex Phasor
    );
}
