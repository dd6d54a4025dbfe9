using static System.FormattableString;

namespace EdgeFreqDetect.Results;

/// <summary>What one stage did in a replay, and how close it came if it did not trip.</summary>
/// <param name="name">The stage's.</param>
/// <param name="kind">What is limited.</param>
/// <param name="limit">In Hz, or in Hz/s for ROCOF.</param>
/// <param name="delaySeconds">The delay that holds, which may be longer than the one that was set.</param>
public sealed class StageOutcome(string name, StageKind kind, double limit, double delaySeconds)
{
    private const int MaxSpans = 500;

    private readonly List<(double From, double To, bool IsTrip)> _spans = [];
    private double _spanFrom = double.NaN;
    private bool _wasTripped;

    public string Name => name;

    public StageKind Kind => kind;

    public double Limit => limit;

    public double DelaySeconds => delaySeconds;

    public int Trips { get; private set; }

    /// <summary>NaN if it never tripped.</summary>
    public double FirstTripSeconds { get; private set; } = double.NaN;

    /// <summary>The value furthest toward the limit, or beyond it. NaN if there was none, as are the next two.</summary>
    public double Worst { get; private set; } = double.NaN;

    public double WorstSeconds { get; private set; } = double.NaN;

    /// <summary>How far inside the limit that stayed. Below 0 if it went beyond.</summary>
    public double Margin => MarginOf(Worst);

    /// <summary>The longest that it has timed toward a trip.</summary>
    public double LongestPickupSeconds { get; private set; }

    /// <summary>The first stretches in which it was timing, or tripped.</summary>
    public IReadOnlyList<(double From, double To, bool IsTrip)> Spans => _spans;

    /// <summary>For people.</summary>
    public string Verdict
    {
        get
        {
            string unit = kind == StageKind.Rocof ? "Hz/s" : "Hz";
            return this switch
            {
                { Trips: > 0 } => Invariant(
                    $"tripped at {FirstTripSeconds:0.000} s{(Trips > 1 ? $", and {Trips - 1} more time(s)" : "")}"
                ),
                { Worst: double.NaN } => "had nothing measured to judge",
                { LongestPickupSeconds: > 0 } => Invariant(
                    $"picked up for {LongestPickupSeconds:0.000} s of its {delaySeconds:0.###} s, and reached {Worst:0.000} {unit}"
                ),
                { Margin: <= 0 } => Invariant($"reached {Worst:0.000} {unit}, but too uncertainly to pick up"),
                _ => Invariant($"stayed {Margin:0.000} {unit} inside its limit, at {Worst:0.000} {unit}"),
            };
        }
    }

    /// <summary>Takes a reading that the stage's timer has just had.</summary>
    public void Follow(in Reading reading, Stage timer)
    {
        double value = kind == StageKind.Rocof ? timer.RocofHzPerSecond : reading.FrequencyHz;
        if (!double.IsNaN(value) && !(MarginOf(value) >= Margin))
        {
            (Worst, WorstSeconds) = (value, reading.CenterSeconds);
        }

        double now = reading.TimeSeconds;
        if (timer.IsTripped != _wasTripped)
        {
            Extend(now);
            Trips += timer.IsTripped ? 1 : 0;
            FirstTripSeconds = double.MinNumber(FirstTripSeconds, now);
            Begin(timer.IsTripped ? now : double.NaN, timer.IsTripped);
        }
        else if (!timer.IsTripped && !timer.PickedUpSeconds.Equals(_spanFrom))
        {
            Begin(timer.PickedUpSeconds, isTrip: false);
        }

        // The timer runs on through blocked readings, but a pick-up counts only as far as it was seen.
        if (timer.IsTripped || (reading.IsMeasured && !double.IsNaN(_spanFrom)))
        {
            Extend(now);
            LongestPickupSeconds = timer.IsTripped
                ? LongestPickupSeconds
                : Math.Max(LongestPickupSeconds, now - _spanFrom);
        }
    }

    private double MarginOf(double value) =>
        kind switch
        {
            StageKind.Under => value - limit,
            StageKind.Over => limit - value,
            _ => limit - Math.Abs(value),
        };

    private void Begin(double seconds, bool isTrip)
    {
        (_spanFrom, _wasTripped) = (seconds, isTrip);

        // Trips have room of their own, so that many brief pick-ups cannot crowd one out.
        if (!double.IsNaN(seconds) && _spans.Count < (isTrip ? 2 * MaxSpans : MaxSpans))
        {
            _spans.Add((seconds, seconds, isTrip));
        }
    }

    private void Extend(double seconds)
    {
        if (_spans is [.., var last] && last.From == _spanFrom)
        {
            _spans[^1] = last with { To = seconds };
        }
    }
}
