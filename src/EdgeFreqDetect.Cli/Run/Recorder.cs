using System.Diagnostics;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Reporting;
using EdgeFreqDetect.Reporting.Journal;
using EdgeFreqDetect.Reporting.Mqtt;
using EdgeFreqDetect.Reporting.Output;

namespace EdgeFreqDetect.Cli.Run;

/// <summary>The thread that may wait for the disk: it numbers and stores events, then passes results on to the broker, the observers and the screen.</summary>
internal sealed class Recorder(RunSummary summary, EventJournal? journal, MqttPublisher? publisher, double readingIntervalSeconds, IResultWriter observers, ResultQueue toConsole)
{
    private static readonly TimeSpan CatchUpInterval = TimeSpan.FromSeconds(0.25);

    private readonly long _readingsPerMessage = Math.Max(1, (long)Math.Round(readingIntervalSeconds * summary.Settings.NominalHz));
    private long _caughtUpAt;

    public void Run(ResultQueue results)
    {
        results.Drain(Handle, CatchUp);
        observers.WriteSummary(summary);
    }

    private void Handle(Result result)
    {
        if (result.Event is { } unnumbered)
        {
            EventReport report = journal?.Record(unnumbered) ?? unnumbered with { Seq = summary.Events + 1 };
            summary.Add(report);
            publisher?.Wake();
            observers.WriteEvent(report);
            toConsole.Add(result with { Event = report });
            return;
        }

        Reading reading = result.Reading;
        summary.Add(reading);
        if (summary.Readings.Count % _readingsPerMessage == 0)
        {
            publisher?.Offer(reading, result.Utc);
        }

        observers.WriteReading(reading, result.Utc);
        toConsole.Add(result);
    }

    private void CatchUp()
    {
        if (Stopwatch.GetElapsedTime(_caughtUpAt) > CatchUpInterval)
        {
            journal?.CatchUp();
            _caughtUpAt = Stopwatch.GetTimestamp();
        }
    }
}
