using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay.Folders;

/// <summary>What one recording of a folder came to: a summary, or else an error.</summary>
/// <param name="File">Its path from the folder.</param>
public sealed record RecordRow(string File)
{
    // Below this share measured, finding no excursion says little.
    private const double MinShareToJudge = 0.5;

    // Readings this uncertain are of hum in noise, and their range is the noise's.
    private const double MaxSigmaOfMainsHz = 0.2;

    public RecordOrigin Origin { get; init; } = new();

    public RunSummary? Summary { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public string? Error { get; init; }

    /// <summary>The stages that tripped, and then the warnings.</summary>
    public string Remarks =>
        string.Join("; ", (Summary?.TrippedStages ?? []).Select(stage => $"{stage} tripped").Concat(Warnings));

    public IEnumerable<string> StageVerdicts =>
        (Summary?.Stages ?? []).Select(stage => $"{stage.Name} {stage.Verdict}");

    public bool HasExcursions => Summary?.UnderEvents + Summary?.OverEvents > 0;

    /// <summary>If not, no frequency is shown for it.</summary>
    public bool HasMains => HasExcursions || Summary?.Readings.MeanSigmaHz < MaxSigmaOfMainsHz;

    /// <summary>Null if enough was measured to say whether it has excursions. Otherwise why not.</summary>
    public string? Doubt =>
        this switch
        {
            { Summary: null } or { HasExcursions: true } => null,
            { Summary.Readings.Measured: 0 } => "nothing was measured",
            { HasMains: false } => "it holds no mains, only hum in noise",
            { MeasuredShare: < MinShareToJudge } => $"only {Math.Floor(100 * MeasuredShare)}% was measured",
            _ => null,
        };

    public double MeasuredShare =>
        Summary is { } summary ? (double)summary.Readings.Measured / summary.Readings.Count : double.NaN;
}

/// <summary>Somewhere that the rows of a folder go.</summary>
public interface IRowWriter
{
    /// <summary>Null unless it wants the recording's own readings and events as well.</summary>
    IResultWriter? Watch(ReplayContext replay) => null;

    void WriteRow(RecordRow row);

    void Finish() { }
}
