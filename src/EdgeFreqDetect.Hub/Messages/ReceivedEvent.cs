namespace EdgeFreqDetect.Hub.Messages;

/// <summary>An event, with its text as it came and the hub's time when it did.</summary>
public sealed record ReceivedEvent(string DeviceId, EventMessage Message, byte[] Json, double ReceivedAt)
{
    /// <summary>Its row in the store, once it has one.</summary>
    public long Id { get; init; }
}
