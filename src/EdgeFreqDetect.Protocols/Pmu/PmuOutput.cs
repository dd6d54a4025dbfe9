using System.Net;
using EdgeFreqDetect.Node.Phasors;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Settings;
using Microsoft.Extensions.Logging;

namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>Turns readings into synchrophasors by IEEE C37.118.2, and gives them to each transport.</summary>
public sealed partial class PmuOutput : DirectOutput
{
    internal const string Protocol = "synchrophasors";

    private readonly int _rate;
    private readonly DataFrames _frames;
    private readonly Action<PhasorReport> _broadcast;
    private readonly List<ITransport> _transports = [];
    private readonly Lock _timeLock = new();
    private IReadOnlyList<ChannelSettings> _channels;
    private PhasorReporter _reporter;
    private TimeQuality _time = TimeQuality.Unknown;
    private double _synchronisedAtSeconds = double.NegativeInfinity;
    private int _activeAlarms;

    // An alarm that comes and goes between two reports still shows in the second.
    private int _alarmsSinceReport;

    private PmuOutput(NodeContext node)
        : base(node, Part.Pmu)
    {
        DetectorSettings detector = node.Sampler.Settings;
        _rate = CheckedRate(
            node.Settings.Pmu.ReportsPerSecond ?? PhasorReporter.UsualRate(detector),
            detector.NominalHz
        );
        _channels = node.Sampler.Channels;
        _reporter = NewReporter();
        _frames = new DataFrames(node.Settings);
        _broadcast = Broadcast;
        var description = new StreamDescription(node.Settings, _reporter, _rate);
        OpenTransports(node.Settings.Pmu, description);
        WarnOfMissingScales();
        Start();
    }

    /// <summary>Null unless it serves TCP.</summary>
    public IPEndPoint? Address => _transports.OfType<TcpTransport>().FirstOrDefault()?.Address;

    /// <summary>Null unless it takes commands by UDP.</summary>
    public IPEndPoint? UdpAddress => _transports.OfType<UdpTransport>().FirstOrDefault()?.Address;

    private TimeQuality Time
    {
        get
        {
            lock (_timeLock)
            {
                return _time;
            }
        }
    }

    public static NodeOutput? Create(NodeContext node) => node.Settings.Pmu.IsOn ? new PmuOutput(node) : null;

    protected override void Take(Result result)
    {
        if (result.Event is null)
        {
            JudgeTime(result);
            FollowUnits();
            _activeAlarms = result.AlarmBits;
            _alarmsSinceReport |= result.AlarmBits;
            _reporter.Add(result.Reading, result.Stamp, _broadcast);
        }
    }

    protected override void Restart() => _reporter = NewReporter();

    protected override void Release()
    {
        base.Release();
        _transports.ForEach(transport => transport.Dispose());
    }

    [LoggerMessage(LogLevel.Warning, "synchrophasors are flagged as not good, for want of a scale for {Channels}")]
    private static partial void LogMissingScales(ILogger log, string channels);

    private static int CheckedRate(int rate, double nominalHz)
    {
        if (nominalHz is not (50 or 60))
        {
            throw new InputException($"synchrophasors are defined for 50 and 60 Hz, not {nominalHz} Hz");
        }

        int[] rates = [.. Enumerable.Range(1, (int)nominalHz).Where(divisor => nominalHz % divisor == 0)];
        return rates.Contains(rate)
            ? rate
            : throw new InputException(
                $"pmu.rate at {nominalHz} Hz must be one of {string.Join(", ", rates)}, not {rate}"
            );
    }

    private PhasorReporter NewReporter() => new(Node.Sampler.Settings, _channels, _rate, Node.Sampler.Waveform);

    private void OpenTransports(PmuSettings settings, StreamDescription description)
    {
        settings.CheckReceivers();
        if (Node.Settings.DataDirectory is { } directory)
        {
            ChangeCountFile.Update(directory, description, Node.Supervisor);
        }

        var desk = new CommandDesk(Node, description, () => Time);
        try
        {
            if (settings.Server.Address is { } tcp)
            {
                _transports.Add(new TcpTransport(Node, tcp, desk));
            }

            if (settings.UdpAddress is { } udp)
            {
                _transports.Add(new UdpTransport(Node, udp, desk));
            }

            _transports.AddRange(settings.SendTo.Select(address => new SpontaneousTransport(Node, address, desk)));
        }
        catch (InputException)
        {
            _transports.ForEach(transport => transport.Dispose());
            throw;
        }
    }

    // A stream's layout, and so its units, are known only once it has been heard.
    private void FollowUnits()
    {
        if (_channels != Node.Sampler.Channels)
        {
            _channels = Node.Sampler.Channels;
            _reporter.List = new PhasorList(_channels);
            WarnOfMissingScales();
        }
    }

    private void WarnOfMissingScales()
    {
        string names = string.Join(
            ", ",
            _channels.Where(channel => channel.Scale is null).Select(channel => channel.Name)
        );
        if (names != "")
        {
            LogMissingScales(Node.Log, names);
        }
    }

    private void JudgeTime(in Result result)
    {
        // A stream's samples arrive after an unknown delay, which no clock of the node's own can make up for.
        bool isStampedPrecisely = Node.Settings.Pmu.HasPreciseClock && Node.Settings.Adc.IsOnSpi;
        double seconds = result.Reading.TimeSeconds;
        var time = TimeQuality.Of(
            Node.Sampler.Clock.Status.TimeErrorSeconds,
            isPrecise: result.HasOwnTime || isStampedPrecisely,
            unlockedSeconds: seconds - _synchronisedAtSeconds
        );
        _synchronisedAtSeconds = time.IsSynchronised ? seconds : _synchronisedAtSeconds;
        lock (_timeLock)
        {
            _time = time;
        }
    }

    private void Broadcast(PhasorReport report)
    {
        int validity = DataFrames.ValidityOf(report, Node.IsFlaggedAsTest, _reporter.List.HasUnscaledChannel);
        byte[] frame = _frames.Write(report, validity, _alarmsSinceReport | _activeAlarms, Time);
        _alarmsSinceReport = 0;
        foreach (ITransport transport in _transports)
        {
            transport.Send(frame);
        }
    }
}
