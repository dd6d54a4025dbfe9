using EdgeFreqDetect.Core;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Wav;

namespace EdgeFreqDetect.Cli.Replay;

/// <summary>A user's file, opened on the chosen channels. Its failures name the file and the cause.</summary>
internal sealed class Recording : IDisposable
{
    private readonly FileStream _file;
    private readonly int[]? _channelNumbers;
    private readonly double? _rateHz;
    private WavReader _wav;

    /// <param name="path">The file.</param>
    /// <param name="channelNumbers">The channels to use, counted from 1, or null for all.</param>
    /// <param name="rateHz">The true sample rate, or null to believe the file.</param>
    public Recording(string path, int[]? channelNumbers, double? rateHz)
    {
        Path = path;
        _channelNumbers = channelNumbers;
        _rateHz = rateHz;
        _file = UserFile.OpenRead(path);
        try
        {
            _wav = Checked(() => new WavReader(_file));
            Samples = Select();
        }
        catch
        {
            _file.Dispose();
            throw;
        }
    }

    public string Path { get; }

    public ISampleReader Samples { get; private set; }

    public double? ExpectedSeconds => _wav.ExpectedFrames / Samples.SampleRateHz;

    public long? ExpectedSamples => _wav.ExpectedFrames * _wav.Channels;

    public double SecondsRead => _wav.FramesRead / Samples.SampleRateHz;

    /// <summary>Once the end has been read: how the file falls short of its header, if it does.</summary>
    public string? Truncation => _wav.IsTruncated
        ? $"the file is truncated: it holds {SecondsRead:0.###} s of the {_wav.DeclaredFrames / Samples.SampleRateHz:0.###} s that its header declares"
        : null;

    /// <summary>50 or 60 Hz, from the start of the signal. With no tone anywhere, either gives the same: no readings.</summary>
    public double FindNominalHz(Terminal terminal)
    {
        double measuredHz = Preview("find the nominal frequency; give --nominal", NominalFinder.MeasureHz) ?? 50;
        double nominalHz = NominalFinder.NearestNominalHz(measuredHz);
        if (Math.Abs(measuredHz - nominalHz) > 2.5)
        {
            terminal.Warn($"{Path}: the signal starts at {measuredHz:0.0} Hz; taking {nominalHz} Hz as nominal (set --nominal if it is not)");
        }

        return nominalHz;
    }

    public double MeasurePeak() => Preview("find its level; give a file", samples =>
    {
        float peak = 0;
        float[] buffer = new float[4096 * samples.Channels];
        for (int frames; (frames = samples.Read(buffer)) > 0;)
        {
            peak = buffer.Take(frames * samples.Channels).Where(float.IsFinite).Select(Math.Abs).Append(peak).Max();
        }

        return peak;
    });

    public DetectorInput AsInput(double nominalHz) => Checked(() => new DetectorInput(Samples, nominalHz));

    public void Dispose() => _file.Dispose();

    // Reads ahead, then goes back to the first sample.
    private T Preview<T>(string purpose, Func<ISampleReader, T> measure)
    {
        if (!_file.CanSeek)
        {
            throw CommandException.Usage($"{Path}: a pipe cannot be read twice to {purpose}.");
        }

        T result = Checked(() => measure(Samples));
        _file.Position = 0;
        _wav = Checked(() => new WavReader(_file));
        Samples = Select();
        return result;
    }

    private ChannelSelector Select()
    {
        if (_wav.ExpectedFrames == 0)
        {
            throw CommandException.BadInput($"{Path}: the file is {(_wav.DeclaredFrames > 0 ? "truncated" : "empty")}: it has a WAV header but no samples");
        }

        if (_channelNumbers is null && _wav.Channels > DetectorSettings.MaxChannels)
        {
            throw CommandException.BadInput($"{Path}: the file has {_wav.Channels} channels; choose up to {DetectorSettings.MaxChannels} with --channels");
        }

        if (_channelNumbers?.Max() > _wav.Channels)
        {
            throw CommandException.Usage($"--channels asks for channel {_channelNumbers.Max()}, but {Path} has only {_wav.Channels}.");
        }

        int[] indexes = [.. _channelNumbers?.Select(number => number - 1) ?? Enumerable.Range(0, _wav.Channels)];
        return new ChannelSelector(_wav, indexes, _rateHz ?? _wav.SampleRateHz);
    }

    private T Checked<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException failure)
        {
            throw CommandException.BadInput($"{Path}: {failure.Message}");
        }
    }
}
