using System.Runtime.ExceptionServices;

namespace EdgeFreqDetect.Cli.Run;

/// <summary>A named thread that keeps its exception for the main thread, which can then shut the node down in order.</summary>
internal sealed class Worker
{
    private readonly Thread _thread;
    private volatile ExceptionDispatchInfo? _failure;

    public Worker(string name, Action work, ThreadPriority priority = ThreadPriority.Normal)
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
        { Name = name, IsBackground = true, Priority = priority };
        _thread.Start();
    }

    public bool HasFailed => _failure is not null;

    public bool Join(TimeSpan timeout) => _thread.Join(timeout);

    public void ThrowIfFailed() => _failure?.Throw();
}
