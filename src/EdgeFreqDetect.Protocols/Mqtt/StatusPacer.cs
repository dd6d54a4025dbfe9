namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>
/// Says when to publish the status. A change goes at once, but a run of them at a bounded rate, and the last of a run is
/// never left out. Not thread-safe.
/// </summary>
public sealed class StatusPacer(TimeProvider time)
{
    // Enough for the start and end of an alarm, with no wait. It is earned back at one a second.
    private const double Burst = 3;

    // A short alarm could come and go while the credit is being earned. So a new one borrows, for a dip and two stages.
    private const double Overdraft = 3;

    private const double WorseningSeconds = 2;
    private const double RepeatSeconds = 30;

    private NodeStatus? _sent;
    private long _sentAt;
    private double _credit = Burst;

    private double SecondsSinceSent => _sent is null ? 0 : time.GetElapsedTime(_sentAt).TotalSeconds;

    private double Credit => Math.Min(Burst, _credit + SecondsSinceSent);

    public bool IsDue(NodeStatus status) =>
        _sent is not { } sent
        || SecondsSinceSent > RepeatSeconds
        || (Credit >= 1 && status.IsNewsAfter(sent))
        || (Credit + Overdraft >= 1 && HasNewAlarm(status, sent))
        || (SecondsSinceSent >= WorseningSeconds && status.HasWorsenedSince(sent));

    public void NoteSent(NodeStatus status) => (_credit, _sent, _sentAt) = (Credit - 1, status, time.GetTimestamp());

    private static bool HasNewAlarm(NodeStatus now, NodeStatus before) =>
        now.Alarms.Any(alarm => before.Alarms.All(known => known.Name != alarm.Name));
}
