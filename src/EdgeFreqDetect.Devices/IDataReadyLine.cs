namespace EdgeFreqDetect.Devices;

/// <summary>An ADC's data-ready pin.</summary>
public interface IDataReadyLine : IDisposable
{
    /// <summary>Waits for an edge. If several are waiting, takes them all and gives the newest.</summary>
    /// <param name="timeout">How long to wait.</param>
    /// <param name="nanoseconds">When the edge happened, as on <see cref="IClock.Nanoseconds"/>.</param>
    /// <returns>False if no edge came.</returns>
    bool WaitForEdge(TimeSpan timeout, out long nanoseconds);
}
