using System.Buffers.Binary;
using System.Reflection;

namespace EdgeFreqDetect.FirmwareBudget;

/// <summary>
/// The ADC, clock and pins in simulated time. They are not counted: on a board they are the runtime's own native code.
/// </summary>
internal sealed class Board(Grid grid, int samplesPerCycle)
{
    public const int FramesPerCycle = 960;

    private const int FramesPerMillisecond = 48;
    private const int BytesPerFrame = 8;
    private const int CapacityFrames = 4096;
    private const int StallFrames = 10 * FramesPerCycle;

    // Half of full scale, with noise 60 dB down.
    private const double Peak = 1 << 30;
    private const double NoiseSpan = 0.00245;

    // The firmware uses one frame in this many.
    private readonly int _decimation = FramesPerCycle / samplesPerCycle;
    private readonly Random _noise = new(1);
    private double _turns;

    /// <summary>How many frames have been read or lost.</summary>
    public long Frames { get; private set; }

    private Moment Now => grid.AtCycle((double)Frames / FramesPerCycle % Grid.RoundCycles);

    /// <summary>
    /// This board as one of the firmware's ports, which are internal to an assembly that cannot be referenced.
    /// </summary>
    public object As(Type port)
    {
        var proxy = (Port)DispatchProxy.Create(port, typeof(Port));
        proxy.Board = this;
        return proxy;
    }

    public void StallIfDue() => Frames += Now.Stalls ? StallFrames : 0;

    private void Read(byte[] buffer)
    {
        for (int at = 0; at < buffer.Length; at += _decimation * BytesPerFrame, Frames += _decimation)
        {
            Moment now = Now;
            _turns += now.FrequencyHz * _decimation / (1000 * FramesPerMillisecond);
            for (int channel = 0; channel < 2; channel++)
            {
                double value =
                    (now.Level * Math.Cos((2 * Math.PI * _turns) + now.ShiftRadians - channel))
                    + (NoiseSpan * (_noise.NextDouble() - 0.5));
                BinaryPrimitives.WriteInt32LittleEndian(
                    buffer.AsSpan(at + (channel * sizeof(int))),
                    (int)(Peak * value)
                );
            }
        }
    }

#pragma warning disable CA1852 // DispatchProxy derives from it.
    private class Port : DispatchProxy
#pragma warning restore CA1852
    {
        public Board? Board { get; set; }

        protected override object? Invoke(MethodInfo? targetMethod, object?[]? args)
        {
            switch (targetMethod?.Name, args)
            {
                case ("Read", [byte[] buffer]):
                    Board!.Read(buffer);
                    return null;
                case ("get_CapacityFrames", _):
                    return CapacityFrames;
                case ("get_Milliseconds", _):
                    return Board!.Frames / FramesPerMillisecond;
                case ("get_UtcNow", _):
                    return DateTime.UnixEpoch;
                case ("Sleep" or "Write", _):
                    return null;
                default:
                    throw new NotSupportedException($"The firmware's ports have gained {targetMethod?.Name}.");
            }
        }
    }
}
