namespace EdgeFreqDetect.Node.Storage;

/// <summary>
/// A year of ten-second means. Each is in a file as soon as it is added, so killing the node loses none. Where there is
/// a directory in memory, it waits there, and the card is written only every ten minutes. One thread adds, and any may
/// read.
/// </summary>
/// <param name="directory">The data directory.</param>
/// <param name="spareDirectory">One that is in memory and outlasts the process. Null for none.</param>
/// <param name="quotaBytes">The oldest days make room.</param>
public sealed class HistoryStore(string directory, string? spareDirectory, long quotaBytes)
{
    private const int MeansBetweenMoves = 600 / TenSecondMean.Seconds;

    // While the card cannot be written, about a week waits in memory.
    private const long SpareQuotaBytes = 1_500_000;

    // At one call every few seconds, a year is checked in two minutes, and holds up no new mean.
    private const int DaysCheckedAtOnce = 8;

    private readonly DayFolder _card = new(directory, quotaBytes);
    private readonly DayFolder? _spare = spareDirectory is null ? null : new(spareDirectory, SpareQuotaBytes);
    private Stack<long>? _uncheckedDays;
    private int _waitingMeans;
    private long _lastAddedDay = long.MaxValue - 1;

    /// <exception cref="IOException">A directory cannot be written.</exception>
    public void Add(IReadOnlyList<TenSecondMean> means)
    {
        foreach (IGrouping<long, TenSecondMean> day in means.GroupBy(mean => mean.Day))
        {
            (_spare ?? _card).Append(day.Key, [.. day], flushesToDisk: false);
            Volatile.Write(ref _lastAddedDay, day.Key);
        }

        _waitingMeans += means.Count;
    }

    /// <summary>Moves what waits to the card, if it is time to.</summary>
    /// <exception cref="IOException">The card cannot be written.</exception>
    public void Tend()
    {
        _card.Probe();
        if (_waitingMeans >= MeansBetweenMoves)
        {
            MoveToCard();
            _waitingMeans = 0;
        }
    }

    /// <summary>Reads a few more of the days that were on the card at the first call, the newest first.</summary>
    public void CheckSomeDays(Action<string> noteDamage)
    {
        _uncheckedDays ??= new Stack<long>(_card.Days());
        for (int count = 0; count < DaysCheckedAtOnce && _uncheckedDays.TryPop(out long day); count++)
        {
            if (_card.FindDamage(day) is { } damage)
            {
                noteDamage(damage);
            }
        }
    }

    /// <summary>Being killed in the middle of this leaves some means in both places, which does no harm.</summary>
    /// <exception cref="IOException">The card cannot be written. The means stay where they were.</exception>
    public void MoveToCard()
    {
        foreach (long day in _spare?.Days() ?? [])
        {
            _card.Append(day, [.. _spare!.Read(day)], flushesToDisk: true);
            _spare.Delete(day);
        }
    }

    /// <summary>The newest mean's. Days far beyond the node's present one are from a wrong clock, and do not count.</summary>
    public long? NewestSlot()
    {
        long latestDay = Volatile.Read(ref _lastAddedDay) + 1;
        return Days()
            .Where(day => day <= latestDay)
            .OrderDescending()
            .Select(day => AllOf(day).Max(mean => (long?)mean.Slot))
            .FirstOrDefault(slot => slot is not null);
    }

    /// <summary>The means from one slot up to and including another, in time order, and at most one for each slot.</summary>
    public IEnumerable<TenSecondMean> Read(long firstSlot, long lastSlot)
    {
        var ofDay = new TenSecondMean?[TenSecondMean.SlotsPerDay];
        long firstDay = firstSlot / TenSecondMean.SlotsPerDay;
        long lastDay = lastSlot / TenSecondMean.SlotsPerDay;
        foreach (long day in Days().Where(day => day >= firstDay && day <= lastDay).Order())
        {
            Array.Clear(ofDay);
            Choose(AllOf(day), ofDay);
            foreach (TenSecondMean? chosen in ofDay)
            {
                if (chosen is { } mean && mean.Slot >= firstSlot && mean.Slot <= lastSlot)
                {
                    yield return mean;
                }
            }
        }
    }

    private static void Choose(IEnumerable<TenSecondMean> means, TenSecondMean?[] ofDay)
    {
        foreach (TenSecondMean mean in means)
        {
            ref TenSecondMean? chosen = ref ofDay[mean.Slot % TenSecondMean.SlotsPerDay];
            if (chosen is not { } earlier || mean.Outranks(earlier))
            {
                chosen = mean;
            }
        }
    }

    // Here and below, what waits is looked at first. Else a move to the card between the two looks would hide it.
    private IEnumerable<long> Days() => (_spare?.Days() ?? []).Union(_card.Days());

    private IEnumerable<TenSecondMean> AllOf(long day)
    {
        TenSecondMean[] waiting = [.. _spare?.Read(day) ?? []];
        return _card.Read(day).Concat(waiting);
    }
}
