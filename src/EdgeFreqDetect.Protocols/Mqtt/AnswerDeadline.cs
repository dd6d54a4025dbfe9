namespace EdgeFreqDetect.Protocols.Mqtt;

/// <summary>Ends the wait for a broker's answer when its timeout has passed, or sooner if the caller gives up.</summary>
internal sealed class AnswerDeadline : IDisposable
{
    private readonly CancellationTokenSource _timer;
    private readonly CancellationTokenRegistration _link;

    public AnswerDeadline(Broker broker, CancellationToken giveUp)
    {
        _timer = new CancellationTokenSource(broker.Timeout, broker.Time);
        _link = giveUp.Register(_timer.Cancel);
    }

    public CancellationToken Token => _timer.Token;

    public void Dispose()
    {
        // The link goes first, so that it never cancels a timer that has been disposed of.
        _link.Dispose();
        _timer.Dispose();
    }
}
