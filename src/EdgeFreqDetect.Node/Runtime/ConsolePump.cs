using System.Collections.Concurrent;
using EdgeFreqDetect.Node.Supervision;
using Microsoft.Extensions.Logging;

namespace EdgeFreqDetect.Node.Runtime;

/// <summary>
/// The only thread of a running node that writes to the terminal, so that a stalled or full one holds up nothing else.
/// </summary>
public sealed class ConsolePump(Terminal terminal, bool outlivesReader) : ILogger
{
    private const int MaxWaitingMessages = 100;

    // EPIPE, on Linux and macOS.
    private const int BrokenPipe = 32;

    private readonly ConcurrentQueue<string> _messages = [];
    private volatile bool _hasLostReader;

    /// <summary>Whether the node should stop, because the program that was reading the results has gone. Thread-safe.</summary>
    public bool IsDone => _hasLostReader && !outlivesReader;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

    /// <summary>Queues a line for standard error. Thread-safe.</summary>
    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    )
    {
        if (IsEnabled(logLevel) && _messages.Count < MaxWaitingMessages)
        {
            string prefix = logLevel >= LogLevel.Warning ? "warning: " : "";
            _messages.Enqueue(prefix + formatter(state, exception));
        }
    }

    public Worker Start(Supervisor supervisor, ResultChannel results, IResultWriter writer, RunSummary summary)
    {
        Duty duty = supervisor.NewDuty(Part.Console);
        var lostReader = new Problem(Part.Console, "the program that was reading it has gone");
        supervisor.Watch(Part.Console, () => _hasLostReader && outlivesReader ? lostReader : null);
        return supervisor.Start(Part.Console.Name, () =>
        {
            results.Drain(
                result => Print(duty, static job => job.result.WriteTo(job.writer), (writer, result)),
                () => Flush(duty)
            );
            Print(duty, writer.WriteSummary, summary);
            Flush(duty);
        });
    }

    private void Flush(Duty duty)
    {
        Print(duty, static output => output.Flush(), terminal.Output);
        while (_messages.TryDequeue(out string? message))
        {
            try
            {
                terminal.Say(message);
            }
            catch (Exception failure) when (failure is IOException or ArgumentOutOfRangeException)
            {
                // Reporting this would only make another message that cannot be written. The status says all the rest.
            }
        }
    }

    private void Print<T>(Duty duty, Action<T> write, T argument) =>
        duty.Try(static job => job.pump.WatchForReader(job.write, job.argument), (pump: this, write, argument));

    private void WatchForReader<T>(Action<T> write, T argument)
    {
        try
        {
            write(argument);
        }
        catch (IOException failure) when (failure.HResult == BrokenPipe)
        {
            _hasLostReader = true;
        }
    }
}
