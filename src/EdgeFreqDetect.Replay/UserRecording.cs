using EdgeFreqDetect.Settings.Files;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay;

/// <summary>A recording that the user named, with its complaints and advice put in the command line's terms.</summary>
public sealed class UserRecording : IDisposable
{
    public const string StandardInput = "-";

    // Further from 50 or 60 Hz than any grid strays.
    private const double OffNominalHz = 2.5;

    private readonly Terminal _terminal;
    private ChannelChoice? _choice;

    public UserRecording(
        string path,
        Terminal terminal,
        double? rateHz = null,
        System.Text.Encoding? encoding = null,
        char? separator = null,
        SampledValueOptions? sampledValues = null
    )
    {
        Name = path == StandardInput ? "standard input" : path;
        _terminal = terminal;
        var options = new RecordingOptions
        {
            RateHz = rateHz,
            Encoding = encoding,
            Separator = separator,
            SampledValues = sampledValues ?? new SampledValueOptions(),
            OpenFile = name => name == StandardInput ? terminal.OpenInput() : UserFile.OpenRead(name),
        };
        File = Checked(() => Recording.Open(path, options));
        foreach (string note in Notes)
        {
            terminal.Say($"{Name}: {note}");
        }
    }

    public string Name { get; }

    public Recording File { get; }

    public IEnumerable<string> Notes => File.Notes.Select(Advice.InOptions);

    public ChannelChoice Choice => _choice ?? throw new InvalidOperationException($"{nameof(Settle)} comes first.");

    public string ChannelNames => NamesOf(Choice.Indexes);

    /// <summary>Null unless channels that have a rhythm were left out for not being mains.</summary>
    public string? ImpostorNote =>
        Choice.LeftOut.Count == 0
            ? null
            : $"no mains waveform was found; left out as control signals or interference: {NamesOf(Choice.LeftOut)} (--channels overrides this)";

    /// <summary>Takes the channels and nominal frequency that the user gave, and finds the ones not given.</summary>
    public UserRecording Settle(string? channelList, double? nominalHz)
    {
        int[]? given = channelList is null
            ? null
            : ChannelList.Parse(channelList, [.. File.Channels.Select(channel => channel.Name)], Name);
        _choice = Checked(() => File.Choose(given, nominalHz));
        bool isUnusualGrid = File.NominalHz is null && Choice.NominalHz != Mains.NearestNominalHz(Choice.NominalHz);
        if (nominalHz is null && isUnusualGrid)
        {
            _terminal.Say($"{Name}: taking {Choice.NominalHz} Hz as nominal, from the signal");
        }
        else if (nominalHz is null && Math.Abs(Choice.ToneHz - Choice.NominalHz) > OffNominalHz)
        {
            _terminal.Warn(
                $"{Name}: the signal is at {Choice.ToneHz:0.0} Hz; taking {Choice.NominalHz} Hz as nominal (set --nominal if it is not)"
            );
        }

        return this;
    }

    /// <summary>Runs something that reads the chosen channels, and puts the file's name before any complaint.</summary>
    public T Read<T>(Func<ChannelChoice, T> read) =>
        Checked(() => Choice.Indexes.Count > 0 ? read(Choice) : throw new InvalidDataException(ImpostorNote));

    /// <summary>Runs a detector over the rest of the file, and often tells how many seconds have been read.</summary>
    public void RunToEnd(DetectorFeed feed, IDetectorListener listener, Action<double>? progress = null) =>
        Checked(() =>
        {
            while (feed.Step(listener))
            {
                progress?.Invoke(feed.Seconds);
            }

            return feed;
        });

    public void ForEachStatusChange(Action<StatusChange> take) =>
        Checked(() =>
        {
            foreach (StatusChange change in File.ReadStatusChanges())
            {
                take(change);
            }

            return File;
        });

    public IReadOnlyList<(double Rms, double FrequencyHz)> Survey() => Checked(() => File.Survey(Choice.NominalHz));

    public double[] RoughTones() => Checked(() => File.RoughTones(Choice.Indexes, Choice.NominalHz));

    public void Dispose() => File.Dispose();

    private string NamesOf(IEnumerable<int> indexes) =>
        string.Join(", ", indexes.Select(index => $"{index + 1} ({File.Channels[index].Name})"));

    private T Checked<T>(Func<T> read) => InputException.Naming(Name, read);
}
