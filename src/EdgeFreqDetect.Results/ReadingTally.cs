using System.Runtime.CompilerServices;

namespace EdgeFreqDetect.Results;

/// <summary>Counts and extremes of a stretch of readings. The default value is an empty one.</summary>
public struct ReadingTally
{
    private double _sumHz;
    private double _sumSigmaHz;
    private double _minHz;
    private double _maxHz;
    private CountByReason _blockedBy;

    public long Measured { get; private set; }

    public long Blocked { get; private set; }

    public long NoSignal { get; private set; }

    public readonly long Count => Measured + Blocked + NoSignal;

    /// <summary>NaN when nothing was measured, as are the other frequencies.</summary>
    public readonly double MeanHz => _sumHz / Measured;

    public readonly double MeanSigmaHz => _sumSigmaHz / Measured;

    public readonly double MinHz => Measured > 0 ? _minHz : double.NaN;

    public readonly double MaxHz => Measured > 0 ? _maxHz : double.NaN;

    /// <summary>
    /// Why readings were blocked, the commonest reason first: "undervoltage", or "8 gap, 3 disturbance".
    /// </summary>
    public readonly string Reasons()
    {
        CountByReason counts = _blockedBy;
        BlockReason[] reasons =
        [
            .. Enum.GetValues<BlockReason>()
                .Where(reason => reason != BlockReason.None && counts[(int)reason] > 0)
                .OrderByDescending(reason => counts[(int)reason]),
        ];
        return reasons is [var only]
            ? Names.Of(only)
            : string.Join(", ", reasons.Select(reason => $"{counts[(int)reason]} {Names.Of(reason)}"));
    }

    public void Add(in Reading reading)
    {
        _blockedBy[(int)reading.Reason]++;
        Blocked += reading.State == GridState.Blocked ? 1 : 0;
        NoSignal += reading.State == GridState.NoSignal ? 1 : 0;
        if (reading.IsMeasured)
        {
            _minHz = Measured == 0 ? reading.FrequencyHz : Math.Min(_minHz, reading.FrequencyHz);
            _maxHz = Math.Max(_maxHz, reading.FrequencyHz);
            _sumHz += reading.FrequencyHz;
            _sumSigmaHz += reading.SigmaHz;
            Measured++;
        }
    }

    [InlineArray((int)BlockReason.Unconfirmed + 1)]
    private struct CountByReason
    {
        private long _first;
    }
}
