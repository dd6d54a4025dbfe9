namespace EdgeFreqDetect.Core.Decision;

/// <summary>A confirmed excursion or jump, with what its event will say. The default is none.</summary>
internal readonly struct Finding
{
    public Side Side { get; init; }

    public double FrequencyHz { get; init; }

    public double SizeHz { get; init; }

    public double WindowCycles { get; init; }

    public double PValue { get; init; }

    public double CyclesSinceOnset { get; init; }
}
