using EdgeFreqDetect.Node.Disk;

namespace EdgeFreqDetect.Node.Journal;

/// <summary>
/// Three witnesses to the last event number: the journal, the file <c>seq</c> and the names of the captures. Any one of
/// them may be lost or damaged.
/// </summary>
internal sealed class EventCount(string directory, JournalContents journal, SequenceFile? file, long capturedSeq)
{
    private readonly long _filedSeq = file?.LastSeq ?? 0;
    private readonly long _journalledSeq = journal.Events.Count > 0 ? journal.Events[^1].Seq : 0;

    public long Highest => Math.Max(journal.LastSeq, Math.Max(_filedSeq, capturedSeq));

    /// <summary>Whether higher numbers still may have been given out. Captures are deleted, so they prove only so much.</summary>
    public bool IsInDoubt
    {
        get
        {
            bool isFileCurrent = _filedSeq > 0 && _filedSeq >= Math.Max(_journalledSeq, capturedSeq);
            bool isFileDamaged = file is { WasThere: true, LastSeq: null };
            return !isFileCurrent
                && (journal.MayHideEvents || HasJournalLostEvents || (isFileDamaged && journal.DamagedLines > 0));
        }
    }

    private bool HasJournalLostEvents => Highest > journal.LastSeq;

    public static EventCount Of(string directory, JournalContents journal, SequenceFile? file)
    {
        try
        {
            return new(directory, journal, file, CaptureFolder.HighestSeqIn(directory));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The captures' own thread reports that.
            return new(directory, journal, file, capturedSeq: 0);
        }
    }

    /// <summary>A sentence for each thing that is wrong.</summary>
    public IEnumerable<string> Damage()
    {
        if (journal.DamagedLines > 0)
        {
            yield return $"skipped {journal.DamagedLines} damaged line(s) in the journal in {directory}";
        }

        if (HasJournalLostEvents)
        {
            yield return $"the journal in {directory} is damaged or missing: it lacks events {_journalledSeq + 1} to {Highest}";
        }

        if (file is { LastSeq: null } && (file.WasThere || _journalledSeq > 0))
        {
            yield return $"{SequenceFile.PathIn(directory)} is damaged or missing";
        }

        if (IsInDoubt)
        {
            yield return "the count of events is lost, so their numbers go on from the time of day in milliseconds";
        }
    }
}
