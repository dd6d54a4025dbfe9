using System.Threading.Channels;
using EdgeFreqDetect.Hub.Messages;
using EdgeFreqDetect.Protocols.Mqtt;

namespace EdgeFreqDetect.Hub.Watching;

/// <summary>
/// Brings the broker's messages to the hub's thread, and refuses those that no node would send. It acknowledges an event
/// only when the store has it. Any thread may offer a message.
/// </summary>
public sealed class Intake(FleetWatch watch, TimeProvider time) : IDisposable
{
    // Five seconds of the largest fleet. Messages have a limit on their size, so this bounds the memory.
    private const int Capacity = 20_000;
    private const long CapacityBytes = 32_000_000;

    private readonly Channel<(Delivery Delivery, double At)> _queue = Channel.CreateBounded<(Delivery, double)>(
        Capacity
    );
    private readonly SemaphoreSlim _eventsWaiting = new(0);
    private readonly List<ReceivedEvent> _unstored = [];
    private readonly List<Func<Task>> _acknowledgements = [];
    private long _queuedBytes;
    private long _dropped;

    public long Received { get; private set; }

    /// <summary>Messages that were malformed, too large, or from an odd device ID.</summary>
    public long Refused { get; private set; }

    public string? LastRefusal { get; private set; }

    /// <summary>Messages that came faster than the hub could take them.</summary>
    public long Dropped => Interlocked.Read(ref _dropped);

    /// <summary>Whether an event was dropped. The broker sends it again only on a new connection.</summary>
    public bool NeedsRedelivery { get; set; }

    public void Offer(Delivery delivery)
    {
        int bytes = SizeOf(delivery);
        if (
            Interlocked.Add(ref _queuedBytes, bytes) > CapacityBytes
            || !_queue.Writer.TryWrite((delivery, time.GetUtcNow().ToUnix()))
        )
        {
            Interlocked.Add(ref _queuedBytes, -bytes);
            Drop(delivery);
        }

        if (delivery.Acknowledge is not null && _eventsWaiting.CurrentCount == 0)
        {
            _eventsWaiting.Release();
        }
    }

    /// <summary>Other messages can wait, but a broker sends only so many events before it has their acknowledgements.</summary>
    public void WaitForEvents(TimeSpan patience) => _eventsWaiting.Wait(patience);

    public void Drain()
    {
        for (int left = _queue.Reader.Count; left > 0 && _queue.Reader.TryRead(out var next); left--)
        {
            Interlocked.Add(ref _queuedBytes, -SizeOf(next.Delivery));
            Received++;
            Take(next.Delivery, next.At);
        }
    }

    /// <summary>If the store fails, the events wait for the next call.</summary>
    public void StoreEvents()
    {
        if (_unstored.Count > 0)
        {
            watch.Take(_unstored);
            _unstored.Clear();
        }

        // The connection keeps them in order, and one that hangs must not hold the hub up.
        Func<Task>[] due = [.. _acknowledgements];
        _acknowledgements.Clear();
        _ = AcknowledgeAsync(due);
    }

    public void Dispose() => _eventsWaiting.Dispose();

    private static int SizeOf(Delivery delivery) => (2 * delivery.Topic.Length) + (delivery.Payload?.Length ?? 0);

    private static async Task AcknowledgeAsync(Func<Task>[] acknowledgements)
    {
        foreach (Func<Task> acknowledge in acknowledgements)
        {
            await acknowledge();
        }
    }

    private void Drop(Delivery delivery)
    {
        Interlocked.Increment(ref _dropped);
        NeedsRedelivery |= delivery.Acknowledge is not null;
    }

    private void Take(Delivery delivery, double at)
    {
        (string deviceId, string leaf) = Topics.Split(delivery.Topic);
        if (leaf == MessageReader.Event && Math.Max(_unstored.Count, _acknowledgements.Count) >= Capacity)
        {
            Drop(delivery);
            return;
        }

        // One that is refused is acknowledged too, or the broker would send it for ever.
        if (delivery.Acknowledge is { } acknowledge)
        {
            _acknowledgements.Add(acknowledge);
        }

        if (!Names.IsPlain(deviceId))
        {
            Refuse($"a device ID was not {Names.PlainNameRule}");
        }
        else if (delivery.Payload is not { } payload)
        {
            Refuse($"a message of {deviceId} was over {Delivery.MaxPayloadBytes} bytes");
        }
        else if (leaf == MessageReader.Status && payload.Length == 0)
        {
            // This is how MQTT deletes a retained message, and so how an owner retires a node.
            watch.Fleet.Forget(deviceId);
        }
        else if (leaf is MessageReader.Event or MessageReader.Status || watch.Fleet.MayWatch(deviceId))
        {
            Read(deviceId, leaf, payload, delivery.IsRetained, at);
        }
    }

    private void Read(string deviceId, string leaf, byte[] payload, bool isRetained, double at)
    {
        switch (MessageReader.Read(leaf, payload))
        {
            case null:
                Refuse($"a message of {deviceId} on its {leaf} topic was malformed");
                break;
            case EventMessage message:
                _unstored.Add(new ReceivedEvent(deviceId, message, payload, at));
                break;
            case var message:
                watch.Take(deviceId, message, at, isRetained);
                break;
        }
    }

    private void Refuse(string cause) => (Refused, LastRefusal) = (Refused + 1, cause);
}
