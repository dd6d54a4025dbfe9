namespace EdgeFreqDetect.Hub.Nodes;

/// <summary>How a node's times relate to the hub's, and how far they can be trusted.</summary>
public sealed class NodeClock
{
    /// <summary>A clock that is not synchronised is believed while it is this near the hub's.</summary>
    public const double LooseErrorSeconds = 2;

    /// <summary>The same for a synchronised one. Within this, a slow link or the hub's own clock is the likelier cause.</summary>
    public const double MaxLeadSeconds = 30;

    // Fewer messages may all be old ones that the node had kept, and make its clock look slow.
    private const int MessagesToTrustOffset = 6;

    // A crystal's tolerance is 50 ppm, which is 2.5 mHz at 50 Hz.
    private const double UnlearntErrorHz = 0.0025;

    // How far ahead of the hub's clock each of the last messages was dated. Delays only make that less.
    private readonly double[] _leads = new double[32];
    private long _messages;
    private double _lead;
    private (double Uptime, double HubTime)? _lastReading;

    /// <summary>From its status. Null unless it is synchronised.</summary>
    public double? StatedErrorSeconds { get; set; }

    /// <summary>From its status. Null unless it has learnt its clock correction.</summary>
    public double? UncertaintyPpm { get; set; }

    /// <summary>What is taken off its times. It is 0 unless its clock is plainly wrong.</summary>
    public double OffsetSeconds =>
        Math.Abs(_lead) > (StatedErrorSeconds is null ? LooseErrorSeconds : MaxLeadSeconds) ? _lead : 0;

    public bool IsSettled => OffsetSeconds == 0 || _messages >= MessagesToTrustOffset;

    /// <summary>Null unless it is synchronised, and the hub believes that.</summary>
    public double? ErrorSeconds => OffsetSeconds == 0 ? StatedErrorSeconds : null;

    /// <summary>How far off its frequencies may be, from its crystal.</summary>
    public double ErrorHz(double nominalHz) => 3 * UncertaintyPpm * 1e-6 * nominalHz ?? UnlearntErrorHz;

    /// <summary>Notes a message that the node sends as soon as it can.</summary>
    public void Compare(double nodeTime, double hubTime)
    {
        if (_messages == 0)
        {
            Array.Fill(_leads, nodeTime - hubTime);
        }

        _leads[_messages++ % _leads.Length] = nodeTime - hubTime;
        _lead = _leads.Max();
    }

    /// <summary>For a board that does not know the date, and counts seconds from its start.</summary>
    public void NoteUptime(double uptime, double hubTime) => _lastReading = (uptime, hubTime);

    /// <summary>The time of something that a node has dated, or else only timed from its start.</summary>
    public double Resolve(double? nodeTime, double uptime, double receivedAt)
    {
        if (nodeTime is { } dated)
        {
            return Math.Clamp(dated - OffsetSeconds, 0, receivedAt + MaxLeadSeconds);
        }

        // An event from before a reboot would come out in the future.
        return _lastReading is { } reading
            ? Math.Clamp(reading.HubTime + uptime - reading.Uptime, 0, receivedAt)
            : receivedAt;
    }
}
