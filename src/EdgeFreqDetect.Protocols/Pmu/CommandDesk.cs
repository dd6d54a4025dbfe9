using System.Net;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Protocols.Tcp;

namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>Answers clients' commands, however they came. Thread-safe.</summary>
internal sealed class CommandDesk(NodeContext node, StreamDescription description, Func<TimeQuality> time)
{
    // More kinds than the standard defines, and few enough that a client cannot fill the log.
    private const int MaxLoggedRequests = 32;

    private readonly ClientLog _log = new(PmuOutput.Protocol, node.Log, node.Time);
    private readonly HashSet<PmuRequest> _logged = [];

    /// <summary>False for a command to another PMU, which is logged.</summary>
    public bool IsForUs(PmuCommand command, EndPoint? client)
    {
        if (command.Id != node.Settings.Pmu.Id)
        {
            _log.Warn(client, $"asks for ID {command.Id}, but pmu.id is {node.Settings.Pmu.Id}");
        }

        return command.Id == node.Settings.Pmu.Id;
    }

    /// <summary>Null if it takes no answer. The protocol has no way to refuse, so only the log tells of that.</summary>
    public byte[]? Answer(PmuRequest request, EndPoint? client)
    {
        FrameType? type = request switch
        {
            PmuRequest.Header => FrameType.Header,
            PmuRequest.Configuration1 => FrameType.Configuration1,
            PmuRequest.Configuration2 => FrameType.Configuration2,
            PmuRequest.Configuration3 => FrameType.Configuration3,
            _ => null,
        };
        if (type is null && request is not (PmuRequest.Start or PmuRequest.Stop) && IsNew(request))
        {
            _log.WarnAlways(client, $"sends command {(int)request}, which this node does not serve");
        }

        return type is { } wanted ? description.Frame(wanted, node.Time.GetUtcNow(), time()) : null;
    }

    private bool IsNew(PmuRequest request)
    {
        lock (_logged)
        {
            return _logged.Count < MaxLoggedRequests && _logged.Add(request);
        }
    }
}
