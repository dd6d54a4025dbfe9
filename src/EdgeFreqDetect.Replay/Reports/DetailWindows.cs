namespace EdgeFreqDetect.Replay.Reports;

/// <summary>The stretches of a recording that a report shows in full: all of a short one, and else those round events.</summary>
internal sealed class DetailWindows
{
    /// <summary>How much is shown on either side of an event.</summary>
    public const double MarginSeconds = 0.5;

    /// <summary>
    /// How long a sample or a reading must wait before it is known whether an event follows. Samples are read up to
    /// 0.7 s ahead of the events.
    /// </summary>
    public const double WaitSeconds = MarginSeconds + 1;

    private const double MaxSeconds = 30;
    private const double MaxValues = 150_000;

    private readonly List<(double From, double To)> _windows = [];
    private double _secondsLeft;

    /// <param name="recordingSeconds">Null for a pipe.</param>
    /// <param name="valuesPerSecond">Of all the waveforms together.</param>
    public DetailWindows(double? recordingSeconds, double valuesPerSecond)
    {
        _secondsLeft = Math.Min(MaxSeconds, MaxValues / valuesPerSecond);
        IsWhole = recordingSeconds <= _secondsLeft;
    }

    public bool IsWhole { get; }

    /// <summary>Whether some event has no window, since the earlier ones have taken all the room.</summary>
    public bool HasRunOut { get; private set; }

    public void OpenRound(double seconds)
    {
        if (IsWhole)
        {
            return;
        }

        // A window that overlaps the one before costs only what it adds.
        (double from, double to) = (seconds - MarginSeconds, seconds + MarginSeconds);
        bool overlaps = _windows.Count > 0 && from >= _windows[^1].From && from < _windows[^1].To;
        double added = Math.Max(0, to - (overlaps ? _windows[^1].To : from));
        HasRunOut |= added > _secondsLeft;
        if (added > _secondsLeft)
        {
            return;
        }

        _secondsLeft -= added;
        if (overlaps)
        {
            _windows[^1] = (_windows[^1].From, _windows[^1].To + added);
        }
        else
        {
            _windows.Add((from, to));
        }
    }

    public bool Contains(double seconds)
    {
        foreach ((double from, double to) in _windows)
        {
            if (seconds >= from && seconds <= to)
            {
                return true;
            }
        }

        return IsWhole;
    }
}
