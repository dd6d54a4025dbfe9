using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Pickup;

namespace EdgeFreqDetect.Core.Tests;

/// <summary>Runs a signal through a detector and keeps all that it says.</summary>
internal sealed class Bench : IDetectorListener
{
    /// <summary>Two channels at 50 Hz, of which the second goes to 50.2 Hz after a second.</summary>
    public static TestSignal DisagreeingChannels { get; } =
        new(50)
        {
            Channels = 2,
            SnrDb = 60,
            Shape = (channel, t, phase) => Math.Cos(phase + (channel * 2 * Math.PI * 0.2 * Math.Max(0, t - 1))),
        };

    public List<Reading> Readings { get; } = [];

    public List<FrequencyEvent> Events { get; } = [];

    public IEnumerable<EventKind> Kinds => Events.Select(e => e.Kind);

    public IEnumerable<FrequencyEvent> Excursions => Events.Where(e => e.Kind is EventKind.Under or EventKind.Over);

    public double ShareMeasured => Readings.Average(r => r.IsMeasured ? 1 : 0);

    public long Spikes { get; private set; }

    public static DetectorSettings SettingsFor(
        TestSignal signal,
        double deadbandHz = 0.05,
        double alpha = 1e-6,
        int window = 4
    ) =>
        new()
        {
            NominalHz = signal.NominalHz,
            Channels = signal.Channels,
            SamplesPerCycle = (int)Math.Round(signal.RateHz / signal.NominalHz),
            DeadbandHz = deadbandHz,
            Alpha = alpha,
            WindowCycles = window,
        };

    public static Bench Run(TestSignal signal, double deadbandHz = 0.05, double alpha = 1e-6, int window = 4) =>
        Run(signal.Render(), SettingsFor(signal, deadbandHz, alpha, window));

    public static Bench Run(TestSignal signal, PickupTuning tuning) =>
        Run(signal.Render(), SettingsFor(signal), tuning: tuning);

    public static Bench Run(
        float[] samples,
        DetectorSettings settings,
        Kernel kernel = null,
        PickupTuning tuning = null
    )
    {
        var bench = new Bench();
        var detector = new FrequencyDetector(settings, bench, kernel ?? Kernel.For(settings), tuning);
        detector.Process(samples, 0, samples.Length / settings.Channels);
        bench.Spikes = detector.Spikes;
        return bench;
    }

    public static DetectorSettings CompactSettingsFor(
        TestSignal signal,
        double deadbandHz = 0.05,
        double alpha = 1e-6
    ) =>
        new(SettingsFor(signal, deadbandHz, alpha))
        {
            Kind = DetectorKind.Compact,
            FullScale = 2 * signal.Amplitude,
            LongestWindowCycles = 0,
        };

    public static Bench RunCompact(TestSignal signal, double deadbandHz = 0.05, double alpha = 1e-6) =>
        RunCompact(signal, CompactSettingsFor(signal, deadbandHz, alpha));

    public static Bench RunCompact(TestSignal signal, DetectorSettings settings)
    {
        var bench = new Bench();
        float[] samples = signal.Render();
        settings.CreateDetector(bench).Process(samples, 0, samples.Length / signal.Channels);
        return bench;
    }

    /// <summary>Shows a measured figure in the test's output.</summary>
    public static void Note(string figure) => TestContext.Current.TestOutputHelper.WriteLine(figure);

    public List<Reading> Between(double fromSeconds, double toSeconds = double.MaxValue)
    {
        List<Reading> readings = [.. Readings.Where(r => r.TimeSeconds >= fromSeconds && r.TimeSeconds <= toSeconds)];
        Assert.NotEmpty(readings);
        return readings;
    }

    /// <summary>The readings from a time on, which must all be measured.</summary>
    public List<Reading> MeasuredFrom(double seconds)
    {
        List<Reading> readings = Between(seconds);
        Assert.DoesNotContain(readings.Select(r => (r.TimeSeconds, r.State)), r =>
            r.State is GridState.Blocked or GridState.NoSignal
        );
        return readings;
    }

    public double WorstErrorHz(double fromSeconds, double trueHz) =>
        MeasuredFrom(fromSeconds).Max(r => Math.Abs(r.FrequencyHz - trueHz));

    public void OnReading(Reading reading) => Readings.Add(reading);

    public void OnEvent(FrequencyEvent frequencyEvent) => Events.Add(frequencyEvent);
}
