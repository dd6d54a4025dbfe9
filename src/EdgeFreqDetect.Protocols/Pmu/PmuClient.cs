using System.Threading.Channels;

namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>The frames on their way to one client. Whoever offers one never waits.</summary>
internal sealed class PmuClient
{
    // 17 s at the fastest rate. Data frames are shared among the clients, so this is little memory.
    private const int MaxWaitingFrames = 1024;

    private readonly Channel<byte[]> _waiting = Channel.CreateBounded<byte[]>(MaxWaitingFrames);
    private readonly TaskCompletionSource _overflow = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _wantsData;

    public bool WantsData
    {
        get => _wantsData;
        set => _wantsData = value;
    }

    public bool HasFramesWaiting => _waiting.Reader.Count > 0;

    /// <summary>Completes when the client is too far behind. It is then dropped, rather than given a stream with holes.</summary>
    public Task Overflow => _overflow.Task;

    public void Offer(byte[] frame)
    {
        if (!_waiting.Writer.TryWrite(frame))
        {
            _overflow.TrySetResult();
        }
    }

    public async Task SendAll(Stream stream, CancellationToken cancel)
    {
        await foreach (byte[] frame in _waiting.Reader.ReadAllAsync(cancel))
        {
            await stream.WriteAsync(frame, cancel);
        }
    }
}
