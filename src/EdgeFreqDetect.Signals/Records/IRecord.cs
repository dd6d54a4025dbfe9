namespace EdgeFreqDetect.Signals.Records;

/// <summary>
/// A recording in any format. Whatever is wrong with it is an <see cref="InvalidDataException"/> that names the cause.
/// </summary>
internal interface IRecord : IDisposable
{
    IReadOnlyList<ChannelInfo> Channels { get; }

    /// <summary>The line frequency, if the file states one.</summary>
    double? NominalHz { get; }

    /// <summary>The time of the first sample, if the file gives its time zone.</summary>
    DateTimeOffset? StartUtc { get; }

    /// <summary>Null for a pipe.</summary>
    double? Seconds { get; }

    /// <summary>The rate of most of the recording.</summary>
    double SampleRateHz { get; }

    /// <summary>What was odd about it, as far as it has been read.</summary>
    IEnumerable<string> Warnings { get; }

    /// <summary>What was settled for the user, and is no fault of the file.</summary>
    IEnumerable<string> Notes => [];

    /// <summary>Where and when it was made, as far as the file says.</summary>
    RecordOrigin Origin => new();

    /// <summary>How many of the values of the latest reading were marked as over range.</summary>
    long OverRangeValues => 0;

    /// <summary>How many were blank or held something else than a number, apart from those over range.</summary>
    long MissingValues => 0;

    IReadOnlyList<string> StatusChannels => [];

    /// <summary>A reading of its own, in time order.</summary>
    IEnumerable<StatusChange> ReadStatusChanges() => [];

    /// <summary>Starts again from the first sample. Of a pipe, only the final reading gets past its preview.</summary>
    EvenSamples Open(IReadOnlyList<int> channels, double nominalHz, bool isFinal = false);
}
