using System.ComponentModel;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.SampledValues;
using EdgeFreqDetect.Signals.Surveys;
using EdgeFreqDetect.Signals.Wav;

namespace EdgeFreqDetect.Signals;

/// <summary>
/// A WAV, COMTRADE or CSV recording, an SEL event report or a capture of Sampled Values, read in bounded memory. Whatever
/// is wrong with the file is an <see cref="InvalidDataException"/> that names the cause. One reading of it may be under way at a time. Not
/// thread-safe.
/// </summary>
public sealed class Recording : IDisposable
{
    // A 50 Hz detector measures from 20 to 95 Hz, so it finds either grid.
    private const double ProbeHz = 50;

    // A tone that the probe cannot measure is given one of these as its nominal, if it is this near: the railways' and
    // the aircraft's.
    private const double OtherGridRange = 0.05;
    private static readonly double[] OtherGridsHz = [16.7, 400];

    private readonly IRecord _record;
    private readonly IDisposable? _container;

    private Recording((IRecord Record, IDisposable? Container) opened) => (_record, _container) = opened;

    /// <summary>All the analog channels in the file.</summary>
    public IReadOnlyList<ChannelInfo> Channels => _record.Channels;

    /// <summary>The names of its status channels. Only COMTRADE and SEL event reports have any.</summary>
    public IReadOnlyList<string> StatusChannels => _record.StatusChannels;

    /// <summary>Whether the format gives its channels names and units. WAV does not.</summary>
    public bool DescribesChannels => _record is not WavRecord;

    /// <summary>The line frequency, if the file states one.</summary>
    public double? NominalHz => _record.NominalHz;

    /// <summary>The time of the first sample, if the file gives its time zone.</summary>
    public DateTimeOffset? StartUtc => _record.StartUtc;

    /// <summary>Its length. Null for a pipe.</summary>
    public double? Seconds => _record.Seconds;

    /// <summary>The rate of most of the recording.</summary>
    public double SampleRateHz => _record.SampleRateHz;

    /// <summary>What was odd about it, as far as it has been read.</summary>
    public IEnumerable<string> Warnings => _record.Warnings;

    /// <summary>What was settled without asking, such as a rate that was found in a header.</summary>
    public IEnumerable<string> Notes => _record.Notes;

    /// <summary>The streams in a capture of Sampled Values. Empty for any other format.</summary>
    public IReadOnlyList<StreamInfo> Streams => (_record as CaptureRecord)?.Streams ?? [];

    /// <summary>The one that is read. While there are several and none is named, it is null and nothing can be read.</summary>
    public StreamInfo? Stream => (_record as CaptureRecord)?.ChosenStream;

    /// <summary>Whether any of the Sampled Values that have been read were test values, and were accepted.</summary>
    public bool HasTestValues => _record is CaptureRecord { HasTestValues: true };

    /// <summary>Where and when it was made.</summary>
    public RecordOrigin Origin => _record.Origin;

    /// <summary>How many of the values that were last read are marked as over range.</summary>
    public long OverRangeValues => _record.OverRangeValues;

    /// <summary>How many of them are blank, marked as missing, or no number.</summary>
    public long MissingValues => _record.MissingValues;

    /// <summary>
    /// Opens COMTRADE by its extension, WAV, CEV, pcap and ZIP by their content, and any other text as CSV. One of several
    /// recordings in a ZIP is named as <c>records.zip/fault.cfg</c>.
    /// </summary>
    public static Recording Open(string path, RecordingOptions? options = null)
    {
        options ??= new RecordingOptions();
        if (options.RateHz is { } rateHz && !(rateHz > 0))
        {
            throw new ArgumentOutOfRangeException(nameof(options), rateHz, "The sample rate must be positive.");
        }

        return new Recording(RecordFormats.Open(path, options));
    }

    /// <summary>
    /// The paths of all that may be recordings in a folder and those below it, in order. A COMTRADE record is listed
    /// once, and each recording in a ZIP by itself.
    /// </summary>
    public static IReadOnlyList<string> FindIn(string folder) => RecordFinder.FindIn(folder);

    /// <summary>Settles what to measure. What is not given is found from the file and its signals.</summary>
    /// <param name="channels">Indexes into <see cref="Channels"/>. By default, the live voltages of one bus.</param>
    /// <param name="nominalHz">
    /// By default the file's own, or else whichever of 50 and 60 Hz is nearer to the signal at its start.
    /// </param>
    public ChannelChoice Choose(IReadOnlyList<int>? channels = null, double? nominalHz = null)
    {
        (_record as CaptureRecord)?.RequireOneStream();
        int[] all = [.. Enumerable.Range(0, Channels.Count)];
        if (
            channels is not null
            && (channels.Count is 0 or > DetectorSettings.MaxChannels || channels.Except(all).Any())
        )
        {
            throw new ArgumentOutOfRangeException(
                nameof(channels),
                $"Give 1 to {DetectorSettings.MaxChannels} indexes below {all.Length}."
            );
        }

        // A WAV file says nothing of its channels, and the detector ignores dead ones.
        bool takesAll = all.Length == 1 || (!DescribesChannels && all.Length <= DetectorSettings.MaxChannels);
        int[]? given = channels?.ToArray() ?? (takesAll ? all : null);
        double? statedHz = nominalHz ?? NominalHz;
        bool isSettled = given is not null && statedHz is not null;
        ChannelSurvey[] surveys = isSettled ? [] : ChannelSurvey.Take(_record, given ?? all, statedHz ?? ProbeHz);

        var chooser = new ChannelChooser(Channels, surveys, statedHz);
        int[] chosen = given ?? [.. chooser.Choose().Take(DetectorSettings.MaxChannels)];
        ChannelSurvey[] surveysOfChosen = given is null ? [.. chosen.Select(channel => surveys[channel])] : surveys;
        double toneHz = surveysOfChosen.MaxBy(survey => survey.Readings)?.FrequencyHz ?? double.NaN;
        double gridHz = statedHz ?? GridOf(surveysOfChosen, toneHz, given ?? all);

        // Balance and shape can be judged only at the right frequency.
        if (statedHz is null && gridHz != ProbeHz && (given is null || double.IsNaN(toneHz)))
        {
            return Choose(channels, gridHz);
        }

        string WhyGiven(int channel) =>
            (channels, all.Length) switch
            {
                (not null, _) => chosen.Contains(channel) ? "asked for" : "not asked for",
                (_, 1) => "the file's only channel",
                _ => "a WAV file does not say what its channels are, so all are used",
            };
        return new ChannelChoice(_record, chosen, given is null ? chooser.Impostors : [], gridHz, toneHz)
        {
            Reasons = [.. all.Select(channel => given is null ? chooser.Explain(channel, chosen) : WhyGiven(channel))],
            OtherGrid = channels is null && !isSettled ? chooser.DescribeOtherGrid(chosen) : null,
        };
    }

    /// <summary>The currents that are most worth showing beside some voltages. Null if there are none.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public ChannelChoice? ChooseCurrentsBeside(ChannelChoice voltages)
    {
        int[] currents = [.. Enumerable.Range(0, Channels.Count).Where(at => Channels[at].Kind == ChannelKind.Current)];
        if (
            Seconds is null
            || currents.Length == 0
            || voltages.Indexes.Count == 0
            || currents.Intersect(voltages.Indexes).Any()
        )
        {
            return null;
        }

        var chooser = new ChannelChooser(
            [.. currents.Select(at => Channels[at])],
            ChannelSurvey.Take(_record, currents, voltages.NominalHz),
            voltages.NominalHz
        );
        int[] chosen = [.. chooser.Liveliest(voltages.Channels.First().Circuit).Select(at => currents[at])];
        return new ChannelChoice(_record, chosen, [], voltages.NominalHz, double.NaN);
    }

    /// <summary>Each channel's RMS value without DC, and its frequency or NaN, over the first few seconds.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public IReadOnlyList<(double Rms, double FrequencyHz)> Survey(double nominalHz)
    {
        int[] all = [.. Enumerable.Range(0, Channels.Count)];
        ChannelSurvey[] surveys = ChannelSurvey.Take(_record, all, nominalHz);
        double[] roughHz = surveys.Any(survey => survey.Readings == 0) ? RoughTones(all, nominalHz) : [];
        return
        [
            .. surveys.Select((survey, at) => (survey.Rms, survey.Readings > 0 ? survey.FrequencyHz : roughHz[at])),
        ];
    }

    /// <summary>
    /// Roughly the frequency of a clean tone at the start of each of some channels, however far from nominal it is. NaN
    /// for a channel that has none. It explains why there is no reading, and is not one.
    /// </summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public double[] RoughTones(IReadOnlyList<int> channels, double nominalHz) =>
        ToneFinder.Find(() => _record.Open(channels, nominalHz), seconds: 3);

    /// <summary>Every change of a status channel, in time order. This is a reading of the file, like a detector's.</summary>
    public IEnumerable<StatusChange> ReadStatusChanges() => _record.ReadStatusChanges();

    /// <summary>Closes the file.</summary>
    public void Dispose()
    {
        _record.Dispose();
        _container?.Dispose();
    }

    private double GridOf(ChannelSurvey[] surveys, double toneHz, int[] channels)
    {
        double[] openingsHz =
        [
            .. surveys.Select(survey => ProbeHz * survey.Opening.FirstRatio()).Where(double.IsFinite).Order(),
        ];
        double openingHz = openingsHz.Length > 0 ? openingsHz[openingsHz.Length / 2] : double.NaN;
        double nearestHz = Mains.NearestNominalHz(openingHz);
        if (Math.Abs(openingHz - nearestHz) <= OtherGridRange * nearestHz)
        {
            return nearestHz;
        }

        if (!double.IsNaN(toneHz))
        {
            return Mains.NearestNominalHz(toneHz);
        }

        // A faint 60 Hz tone can escape the probe, and would then be found as an excursion from 50 Hz.
        bool IsFaint60() =>
            ChannelSurvey
                .Take(_record, channels, 60)
                .Any(survey => Mains.NearestNominalHz(survey.FrequencyHz) == 60 && survey.Readings > 0);
        return OtherGridOf(channels) ?? (IsFaint60() ? 60 : ProbeHz);
    }

    private double? OtherGridOf(int[] channels)
    {
        double[] tonesHz = RoughTones(channels, ProbeHz);
        foreach (double gridHz in OtherGridsHz)
        {
            bool hasTone = tonesHz.Any(toneHz => Math.Abs(toneHz - gridHz) <= OtherGridRange * gridHz);
            if (hasTone && SampleRateHz >= DetectorSettings.MinSamplesPerCycle * gridHz)
            {
                return gridHz;
            }
        }

        return null;
    }
}
