using System.Collections.Concurrent;
using EdgeFreqDetect.Reporting;
using EdgeFreqDetect.Reporting.Output;

namespace EdgeFreqDetect.Cli.Run;

/// <summary>The only thread of a running node that writes to the terminal, so that a stalled or full one holds up nothing else.</summary>
internal sealed class ConsolePump(Terminal terminal)
{
    private const int MaxWaitingMessages = 100;

    private readonly ConcurrentQueue<string> _messages = [];
    private bool _hasFailed;

    /// <summary>Queues a line for standard error. Thread-safe.</summary>
    public void Say(string message)
    {
        if (_messages.Count < MaxWaitingMessages)
        {
            _messages.Enqueue(message);
        }
    }

    public void Run(ResultQueue results, IResultWriter writer, RunSummary summary)
    {
        results.Drain(result => Attempt(static job => Write(job), (writer, result)), Flush);
        Attempt(writer.WriteSummary, summary);
        Flush();
    }

    private static void Write((IResultWriter Writer, Result Result) job)
    {
        if (job.Result.Event is { } report)
        {
            job.Writer.WriteEvent(report);
        }
        else
        {
            job.Writer.WriteReading(job.Result.Reading, job.Result.Utc);
        }
    }

    private void Flush()
    {
        Attempt(static output => output.Flush(), terminal.Output);
        while (_messages.TryDequeue(out string? message))
        {
            Attempt(terminal.Say, message);
        }
    }

    private void Attempt<T>(Action<T> write, T argument)
    {
        try
        {
            write(argument);
        }
        catch (IOException failure)
        {
            if (!_hasFailed)
            {
                _hasFailed = true;
                Say($"warning: results are being lost from standard output: {failure.Message}");
            }
        }
    }
}
