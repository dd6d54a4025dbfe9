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

    /// <summary>Measures the start of the signal, then goes back to the first sample. Null if there is no tone.</summary>
    public double? MeasureHz()
    {
        if (!_file.CanSeek)
        {
            throw CommandException.Usage($"{Path}: a pipe cannot be read twice to find the nominal frequency; give --nominal.");
        }

        double? measuredHz = Checked(() => NominalFinder.MeasureHz(Samples));
        _file.Position = 0;
        _wav = Checked(() => new WavReader(_file));
        Samples = Select();
        return measuredHz;
    }

    public DetectorInput AsInput(double nominalHz) => Checked(() => new DetectorInput(Samples, nominalHz));

    public void Dispose() => _file.Dispose();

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
