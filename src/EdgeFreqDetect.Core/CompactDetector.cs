using System;
using EdgeFreqDetect.Core.Compact;

namespace EdgeFreqDetect.Core;

/// <summary>
/// The detector for a microcontroller's interpreter: one phasor and one test a cycle, in a window of four. It has no
/// ladder, bridges nothing, and measures only coarsely beyond 12.5% of nominal. Its sums are in fixed point whatever
/// the settings say, so floating-point samples need their <see cref="DetectorSettings.FullScale"/>. It allocates
/// nothing after construction. Not thread-safe: feed it from one thread.
/// </summary>
public sealed class CompactDetector : IFrequencyDetector
{
    /// <summary>The only <see cref="DetectorSettings.WindowCycles"/> that it has.</summary>
    public const int WindowCycles = StepWindow.Cycles;

    private readonly CycleBuffer _buffer;
    private readonly CycleJudge _judge;
    private readonly int _samplesPerCycle;
    private readonly double _secondsPerFrame;

    // The frames are counted from 0.
    private long _newestFrame = -1;
    private int _position;
    private bool _hasGap;

    /// <summary>Builds the tables and all working memory.</summary>
    /// <exception cref="ArgumentOutOfRangeException">
    /// A setting is impossible, or asks for another window, a taper or jumps.
    /// </exception>
    public CompactDetector(DetectorSettings settings, IDetectorListener listener)
    {
        Settings = settings ?? throw new ArgumentNullException(nameof(settings));
        _ = listener ?? throw new ArgumentNullException(nameof(listener));
        new DetectorSettings(settings) { Kind = DetectorKind.Compact }.Validate();

        _buffer = new CycleBuffer(settings);
        _judge = new CycleJudge(settings, listener);
        _samplesPerCycle = settings.SamplesPerCycle;
        _secondsPerFrame = 1 / settings.SampleRateHz;
    }

    /// <inheritdoc/>
    public DetectorSettings Settings { get; }

    /// <inheritdoc/>
    public void Process(float[] samples, int offset, int frames)
    {
        int channels = Settings.Channels;
        Frames.CheckRange(samples ?? throw new ArgumentNullException(nameof(samples)), offset, frames, channels);
        for (; frames > 0; frames--)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                _hasGap |= !_buffer.TryPut((_position * channels) + channel, samples[offset++]);
            }

            Advance(1);
        }
    }

    /// <inheritdoc/>
    public void Process(int[] codes, int offset, int frames)
    {
        int channels = Settings.Channels;
        Frames.CheckRange(codes ?? throw new ArgumentNullException(nameof(codes)), offset, frames, channels);
        for (; frames > 0; frames--)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                _hasGap |= !_buffer.TryPut((_position * channels) + channel, codes[offset++]);
            }

            Advance(1);
        }
    }

    /// <summary>Lets time pass for frames that were lost. The windows that they touch are blocked.</summary>
    public void Skip(long frames)
    {
        Frames.CheckLost(frames);
        while (frames > 0)
        {
            int left = _samplesPerCycle - _position;
            int taken = frames < left ? (int)frames : left;
            _hasGap = true;
            frames -= taken;
            Advance(taken);
        }
    }

    /// <summary>
    /// Takes a whole cycle straight from an ADC's buffer, which is the only way that a microcontroller can afford.
    /// Returns false if every channel was constant.
    /// </summary>
    /// <param name="words">
    /// Little-endian 32-bit words, each with a code's 24 bits at the top. A frame's channels follow each other.
    /// </param>
    /// <param name="offset">Where the first frame's first channel starts.</param>
    /// <param name="frameBytes">From one frame that is used to the next.</param>
    public bool ProcessCycle(byte[] words, int offset, int frameBytes)
    {
        // What is left of a gap is less than a cycle. It gets no reading of its own, but its time counts.
        if (_position > 0)
        {
            _newestFrame += _position;
            _position = 0;
            _hasGap = false;
            _judge.NoteGap();
        }

        return _judge.Take(words, offset, frameBytes, (_newestFrame += _samplesPerCycle) * _secondsPerFrame);
    }

    private void Advance(int frames)
    {
        _position += frames;
        if (_position < _samplesPerCycle)
        {
            return;
        }

        _position = 0;
        if (_hasGap)
        {
            _hasGap = false;
            _judge.Miss((_newestFrame += _samplesPerCycle) * _secondsPerFrame);
        }
        else
        {
            ProcessCycle(_buffer.Words, 0, Settings.Channels * CycleMeter.WordBytes);
        }
    }
}
