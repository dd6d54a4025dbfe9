using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Devices;

/// <summary>
/// An ADC as an endless stream of evenly spaced frames, in volts at its pins. A read blocks until there is a
/// frame. Lost frames are NaN, so time runs on through a fault, and a chip that returns is taken up again.
/// Read from one thread; <see cref="Health"/> and <see cref="LostFrames"/> may be read from any.
/// </summary>
public interface ISampleSource : ISampleReader, IDisposable
{
    /// <summary>How the last quarter of a second went.</summary>
    AdcHealth Health { get; }

    /// <summary>How many frames have been NaN since the first good one.</summary>
    long LostFrames { get; }
}
