using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay;

/// <summary>Progress on standard error for long recordings: in place on a screen, a line each tenth in a log.</summary>
public sealed class ReplayProgress(Terminal terminal, Recording record)
{
    private const double LongSeconds = 300;
    private const long LongSamples = 10_000_000;

    private readonly bool _isLong =
        record.Seconds >= LongSeconds || record.Seconds * record.SampleRateHz * record.Channels.Count >= LongSamples;
    private int _shownPercent;

    public void Update(double secondsRead)
    {
        // A pipe may be live, and someone may be watching.
        if (record.Seconds is null)
        {
            terminal.Output.Flush();
        }

        int step = terminal.IsInteractive ? 1 : 10;
        int percent = _isLong ? (int)(100 * secondsRead / record.Seconds.GetValueOrDefault()) / step * step : 0;
        if (percent <= _shownPercent)
        {
            return;
        }

        _shownPercent = percent;

        // The cursor goes back to the margin, so that the next row of results covers this.
        terminal.Output.Flush();
        terminal.Error.Write(
            $"edgefreq: {percent}% replayed{(terminal.IsInteractive ? "\r" : terminal.Error.NewLine)}"
        );
    }

    public void Finish()
    {
        if (terminal.IsInteractive && _shownPercent > 0)
        {
            terminal.Error.Write(new string(' ', 24) + "\r");
        }
    }
}
