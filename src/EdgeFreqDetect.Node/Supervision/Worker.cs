using System.Runtime.ExceptionServices;

namespace EdgeFreqDetect.Node.Supervision;

/// <summary>
/// A named thread that keeps its exception for the main thread, which can then shut the node down in order.
/// </summary>
public sealed class Worker
{
    /// <summary>How long each part gets to finish once the node has been told to stop.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    private readonly Thread _thread;
    private volatile ExceptionDispatchInfo? _failure;

    internal Worker(string name, Action work, ThreadPriority priority)
    {
        _thread = new Thread(() =>
        {
            try
            {
                work();
            }
            catch (Exception failure)
            {
                _failure = ExceptionDispatchInfo.Capture(failure);
            }
        })
        {
            Name = name,
            IsBackground = true,
            Priority = priority,
        };
        _thread.Start();
    }

    public bool HasFailed => _failure is not null;

    public bool Join(TimeSpan timeout) => _thread.Join(timeout);

    /// <summary>
    /// A run that ends by itself waits for a slow reader or disk. One that was told to stop does not. True if the work
    /// ended.
    /// </summary>
    public bool Finish(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested && !Join(PollInterval)) { }

        return Join(Patience);
    }

    public void ThrowIfFailed() => _failure?.Throw();
}
