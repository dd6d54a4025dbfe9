using System.Device.Spi;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Devices.Simulation;

/// <summary>An MCP3008 at the level of its wire format, with its inputs biased to mid-scale.</summary>
internal sealed class SimulatedMcp3008(
    SpiConnectionSettings settings,
    SimulatedClock clock,
    IWaveform waveform,
    SimulatedFaults faults
) : SimulatedSpiChip(settings, clock, waveform, faults)
{
    private const int HoldBit = 13;

    //  DIN     0 0 0 0 0 0 0 start    single D2 D1 D0 x x    x  x     x … x
    //  DOUT    (floating)             ?      ?  ?  ?  ? null B9 B8    B7 … B0
    protected override void Exchange(ReadOnlySpan<byte> request, Span<byte> reply)
    {
        bool isUnderstood = request is [0x01, >= 0x80, _] && ConnectionSettings.Mode is SpiMode.Mode0 or SpiMode.Mode3;
        if (!isUnderstood || (Faults.LostFrameShare > 0 && Random.NextDouble() < Faults.LostFrameShare))
        {
            // A spoilt answer lacks its null bit.
            reply.Fill(0xFF);
            return;
        }

        // A rated signal fills half the range.
        long heldAt = Clock.Nanoseconds + BitsToNanoseconds(HoldBit);
        int code = Convert(
            input: (request[1] >> 4) & 7,
            heldAt,
            codesPerUnit: 256,
            middle: 512,
            lowest: 0,
            highest: 1023
        );
        reply[1] = (byte)(0xF8 | (code >> 8));
        reply[2] = (byte)code;
    }
}
