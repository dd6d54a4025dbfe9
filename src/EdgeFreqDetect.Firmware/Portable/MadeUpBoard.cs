using System;

namespace EdgeFreqDetect.Firmware;

/// <summary>
/// An ADC, a clock and pins for <see cref="LoadCheck"/>. The frames are ready beforehand, so that making them is not
/// timed.
/// </summary>
internal sealed class MadeUpBoard : IAudioInput, IBoardClock, IOutputPin
{
    // Long enough for readings to come between the faults.
    private const int FaultEveryCycles = 6;

    // A quarter of full scale, in words.
    private const int Peak = 1 << 29;

    private readonly byte[] _healthyCycle;
    private readonly byte[] _faultedCycle;
    private int _at;

    public MadeUpBoard(FirmwareSettings settings)
    {
        _healthyCycle = Cycle(settings, Peak, delay: 0);
        _faultedCycle = Cycle(settings, Peak / 2, delay: 1);
    }

    /// <summary>Whether every few cycles one sags and shifts.</summary>
    public bool HasFaults { get; set; }

    public long Cycles { get; private set; }

    public int CapacityFrames => _healthyCycle.Length;

    public long Milliseconds { get; private set; }

    public DateTime UtcNow => DateTime.UtcNow;

    public void Read(byte[] buffer)
    {
        Array.Copy(
            HasFaults && Cycles % FaultEveryCycles == 0 ? _faultedCycle : _healthyCycle,
            _at,
            buffer,
            0,
            buffer.Length
        );
        _at = (_at + buffer.Length) % _healthyCycle.Length;
        Cycles += _at == 0 ? 1 : 0;
    }

    public void Sleep(int milliseconds) => Milliseconds += milliseconds;

    public void Write(bool isHigh)
    {
        // A real pin must not move for a made-up grid.
    }

    // Two parabolas are near enough to a sine. Only the frames that are used are filled.
    private static byte[] Cycle(FirmwareSettings settings, int peak, int delay)
    {
        int points = settings.Detector.SamplesPerCycle,
            half = points / 2;
        int strideBytes = settings.Decimation * FrameFeeder.BytesPerFrame;
        byte[] bytes = new byte[points * strideBytes];
        for (int point = 0; point < points; point++)
        {
            int along = point % half;
            long height = 4L * peak * along * (half - along) / (half * half);
            byte[] word = BitConverter.GetBytes((int)(point < half ? height : -height));
            int at = (point + delay) % points * strideBytes;
            Array.Copy(word, 0, bytes, at, word.Length);
            Array.Copy(word, 0, bytes, at + FrameFeeder.BytesPerWord, word.Length);
        }

        return bytes;
    }
}
