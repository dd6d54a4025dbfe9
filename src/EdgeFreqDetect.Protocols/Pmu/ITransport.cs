namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>One way for data frames to leave the node. Sending never waits.</summary>
internal interface ITransport : IDisposable
{
    void Send(byte[] dataFrame);
}
