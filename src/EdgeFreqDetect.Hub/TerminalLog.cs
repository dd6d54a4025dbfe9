using Microsoft.Extensions.Logging;

namespace EdgeFreqDetect.Hub;

/// <summary>The hub's log, on standard error. Thread-safe.</summary>
internal sealed class TerminalLog(Terminal terminal) : ILogger
{
    private readonly Lock _lock = new();

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) => Say((logLevel >= LogLevel.Warning ? "warning: " : "") + formatter(state, exception));

    public void Say(string line)
    {
        try
        {
            lock (_lock)
            {
                terminal.Say(line);
            }
        }
        catch (Exception failure) when (failure is IOException or ArgumentOutOfRangeException)
        {
            // A log that cannot be written must not stop the hub, and there is nowhere to report it.
        }
    }
}
