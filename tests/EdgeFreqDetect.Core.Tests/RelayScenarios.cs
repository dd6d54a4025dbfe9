using System.Numerics;
using static EdgeFreqDetect.Tests.Support.Incident;

namespace EdgeFreqDetect.Core.Tests;

/// <summary>The kinds of incident and of interference that a relay is tested with, each with figures drawn at random.</summary>
internal sealed class RelayScenarios(double nominalHz, int seed)
{
    private readonly Random _random = new(seed);
    private readonly Incident _grid = new(nominalHz);

    /// <summary>Each kind, with the time from the true crossing within which its event is due.</summary>
    public static Dictionary<string, (Func<RelayScenarios, Incident> Draw, double DueSeconds)> Incidents { get; } =
        new()
        {
            ["ramp"] = (draw => draw.SteadyRamp(), 0.16),
            ["generator trip"] = (draw => draw.GeneratorTrip(), 0.16),
            ["inter-area swing"] = (draw => draw.InterAreaSwing(), 0.16),
            ["fall after a fault"] = (draw => draw.FallAfterFaults(0), 0.16),
            ["fall between reclosures"] = (draw => draw.FallAfterFaults(0, 0.4, 0.8), 0.2),
            ["fall with an open phase"] = (draw => draw.OpenPhase(), 0.16),
            ["island with a swinging voltage"] = (draw => draw.SwingingIsland(), 0.2),
            ["inverter island"] = (draw => draw.InverterIsland(), 0.16),
            ["grid-forming step"] = (draw => draw.GridFormingStep(), 0.16),
            ["load step on a genset"] = (draw => draw.Genset(), 0.16),
            ["voltage collapse"] = (draw => draw.Collapse(), 0.16),
            ["load rejection"] = (draw => draw.LoadRejection(), 0.16),
            ["open transfer"] = (draw => draw.OpenTransfer(), 0.2),
        };

    /// <summary>Interference that lasts, on a grid that stays at nominal.</summary>
    public static Dictionary<string, Func<RelayScenarios, Incident>> Nuisances { get; } =
        new()
        {
            ["unbalance"] = draw => draw.Unbalance(),
            ["sine flicker"] = draw => draw.Flicker(Math.Sin),
            ["square flicker"] = draw => draw.Flicker(angle => Math.Sign(Math.Sin(angle))),
            ["engine ripple"] = draw => draw.Engine(),
            ["arc furnace"] = draw => draw.Furnace(),
            ["ripple control"] = draw => draw.RippleControl(),
            ["interharmonic"] = draw => draw.Interharmonic(),
            ["sub-synchronous tone"] = draw => draw.SubSynchronous(),
        };

    public double Between(double low, double high) => low + ((high - low) * _random.NextDouble());

    public double EitherWay(double low, double high) => Between(low, high) * (_random.Next(2) == 0 ? -1 : 1);

    public Incident InverterIsland() => InverterIsland(EitherWay(1.5, 14));

    public Incident InverterIsland(double stepHz)
    {
        (double level, double wobble, double sink) = (Between(0.6, 1.1), Between(0, 0.05), Between(0, 0.15));
        return _grid with
        {
            DeviationHz = t => stepHz * Rise(t, 0.012),
            Positive = t => 1 + ((level - 1) * Rise(t, 0.012)) + (wobble * Wave(t, 0.7)) - (sink * Rise(t, 3)),
        };
    }

    // A machine with a governor: it sets off at one rate, and turns round at its extreme.
    private static double Swing(double t, double hzPerSecond, double extremeHz)
    {
        double radiansPerSecond = 0.64 * hzPerSecond / extremeHz;
        return hzPerSecond
            / radiansPerSecond
            * Decay(t, 1 / (0.35 * radiansPerSecond))
            * Math.Sin(radiansPerSecond * t);
    }

    private Incident SteadyRamp()
    {
        double hzPerSecond = EitherWay(0.5, 3);
        return _grid with { DeviationHz = t => Ramp(t, hzPerSecond) };
    }

    private Incident GeneratorTrip()
    {
        (double rocof, double dip, double degrees) = (Between(-1.5, -0.5), Between(0, 0.15), Between(-15, 0));
        return _grid with
        {
            DeviationHz = t => Swing(t, rocof, -0.9),
            Positive = t => (1 - (dip * Decay(t, 0.5))) * Turn(degrees * Step(t)),
        };
    }

    private Incident InterAreaSwing()
    {
        (double peakHz, double hz) = (EitherWay(0.3, 0.5), Between(0.3, 1.2));
        return _grid with { DeviationHz = t => peakHz * Wave(t, hz), Positive = t => 1 + (0.03 * Wave(t, hz)) };
    }

    private Incident FallAfterFaults(params double[] starts)
    {
        // With several faults, the edge is crossed shortly before the second.
        double rocof = starts.Length > 1 ? Between(-1.5, -0.9) : EitherWay(1, 6);
        (double left, int unbalanced) = (Between(starts.Length > 1 ? 0.45 : 0.2, 0.7), _random.Next(2));
        bool IsFaulted(double t) => starts.Any(start => t >= start && t < start + 0.15);
        return _grid with
        {
            DeviationHz = t => Ramp(t - 0.15, rocof),
            Positive = t => IsFaulted(t) ? left * Turn(-20) : (1 - (0.15 * Decay(t - 0.15, 0.3))) * Turn(-6 * Step(t)),
            Negative = t => IsFaulted(t) && left > 0.5 ? unbalanced * (1 - left) : 0,
        };
    }

    private Incident OpenPhase()
    {
        double rocof = EitherWay(1, 20);
        return _grid with
        {
            DeviationHz = t => Ramp(t, rocof, 3),
            Positive = t => 1 - (Step(t) / 3),
            Negative = t => -Step(t) / 3,
        };
    }

    private Incident SwingingIsland()
    {
        (double rocof, double depth, double hz) = (EitherWay(1, 4), Between(0.05, 0.15), Between(2, 6));
        return _grid with
        {
            DeviationHz = t => Ramp(t, rocof),
            Positive = t => (1 - (0.05 * Step(t)) + (depth * Wave(t, hz))) * Turn(-8 * Step(t)),
        };
    }

    private Incident GridFormingStep()
    {
        (double stepHz, double dip, double degrees) = (EitherWay(0.4, 2), Between(0, 0.1), EitherWay(0, 8));
        return _grid with
        {
            DeviationHz = t => stepHz * Rise(t, 0.02),
            Positive = t => (1 - (dip * Step(t))) * Turn(degrees * Step(t)),
        };
    }

    private Incident Genset()
    {
        (double share, double peakSeconds) = (EitherWay(0.04, 0.12), Between(0.2, 1));
        return _grid with
        {
            DeviationHz = t => -share * nominalHz * Math.E * t / peakSeconds * Decay(t, peakSeconds),
            Positive = t => (1 - (share * Decay(t, 0.35) * (1 + (14 * t)))) * Turn(-80 * share * Step(t)),
        };
    }

    private Incident Collapse()
    {
        (double rocof, double left, double timeConstant) = (Between(-20, -2), Between(0.45, 0.75), Between(0.2, 0.5));
        return _grid with
        {
            DeviationHz = t => Ramp(t, rocof),
            Positive = t => (1 - ((1 - left) * Rise(t, timeConstant))) * Turn(-10 * Step(t)),
        };
    }

    private Incident LoadRejection()
    {
        double inertiaSeconds = Between(0.6, 3);
        double Overspeed(double t) => Swing(t, nominalHz / (2 * inertiaSeconds), 0.3 * nominalHz);
        return _grid with
        {
            DeviationHz = Overspeed,
            Positive = t => (1 + ((0.15 + (Overspeed(t) / nominalHz)) * Decay(t, 1.5))) * Turn(15 * Step(t)),
        };
    }

    private Incident OpenTransfer()
    {
        (double deadSeconds, double stepHz, double degrees) = (Between(0.05, 0.6), EitherWay(1, 3), Between(0, 360));
        return _grid with
        {
            DeviationHz = t => stepHz * Step(t - deadSeconds),
            Positive = t => t < deadSeconds ? 1 - Step(t) : (1 - (0.15 * Decay(t - deadSeconds, 0.4))) * Turn(degrees),
        };
    }

    private Incident Unbalance()
    {
        double share = Between(0.01, 0.05);
        return _grid with { Negative = _ => share };
    }

    private Incident Flicker(Func<double, double> shape)
    {
        (double depth, double hz) = (Between(0.01, 0.1), Between(2, 20));
        return _grid with { Positive = t => 1 + (depth / 2 * shape(2 * Math.PI * hz * t)) };
    }

    private Incident Engine()
    {
        (double hz, double rippleHz) = (nominalHz * Between(0.25, 0.5), nominalHz * Between(0.003, 0.01));
        return _grid with
        {
            Positive = t => Complex.FromPolarCoordinates(1, rippleHz / hz * Math.Sin(2 * Math.PI * hz * t)),
        };
    }

    // Many tones from 1 to 15 Hz stand in for a band of noise, which moves the amplitude and the phase alike.
    private Incident Furnace()
    {
        const int Tones = 24;
        double each = Between(0.003, 0.01) * Math.Sqrt(2.0 / Tones);
        (double Hz, double Turns)[] tones =
        [
            .. Enumerable.Range(0, Tones).Select(_ => (Between(1, 15), Between(0, 1))),
        ];
        return _grid with
        {
            Positive = t =>
                1 + (new Complex(each, each) * tones.Sum(tone => Math.Cos(2 * Math.PI * ((tone.Hz * t) + tone.Turns)))),
        };
    }

    private Incident RippleControl()
    {
        (double level, double pulseSeconds) = (Between(0.01, 0.05), Between(0.3, 0.7));
        return _grid with { ToneHz = Between(160, 500), ToneLevel = t => t >= 0 && t % 1 < pulseSeconds ? level : 0 };
    }

    private Incident Interharmonic()
    {
        double level = Between(0.002, 0.01);
        return _grid with { ToneHz = nominalHz + EitherWay(2, 15), ToneLevel = _ => level };
    }

    private Incident SubSynchronous()
    {
        double level = Between(0.02, 0.1);
        return _grid with { ToneHz = Between(5, 30), ToneLevel = t => level * Math.Clamp(t, 0, 1) };
    }
}
