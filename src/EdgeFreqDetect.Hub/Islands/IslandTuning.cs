namespace EdgeFreqDetect.Hub.Islands;

/// <summary>The figures of the island test, each with its reason.</summary>
internal static class IslandTuning
{
    /// <summary>Two sites that are connected cannot move this far apart in angle and stay in step.</summary>
    public const double MaxTurns = 0.5;

    /// <summary>Spans double from a second to this. A longer one would find little but the crystals' errors.</summary>
    public const int LongestSpanSeconds = 128;

    /// <summary>Noise is allowed this many of its standard deviations.</summary>
    public const double NoiseSigmas = 5;

    /// <summary>A disturbance takes about this long to cross an area, and looks like an error in time.</summary>
    public const double TravelSeconds = 0.1;

    /// <summary>A second counts when this share of the nodes has sent it, so that a minority cannot pass for the grid.</summary>
    public const double Quorum = 2.0 / 3;

    /// <summary>The fewest nodes that can outvote one of their own.</summary>
    public const int FewestForMajority = 3;

    /// <summary>
    /// One reading a second makes a swing near 1 Hz look like a drift. So such a node must slip the same way in each of
    /// four blocks of this length, which outlasts most swings.
    /// </summary>
    public const int SparseBlockSeconds = 16;

    public const int SparseBlocks = 4;

    /// <summary>And it must slip by this many times the swing that can be seen, since that may be a small part of it.</summary>
    public const double HiddenSwings = 4;

    /// <summary>An island has rejoined when its angle has stood still this long. A free one seldom does.</summary>
    public const int RejoinSeconds = 20;

    /// <summary>How far it may move in that time, besides what the crystals explain.</summary>
    public const double RejoinTurns = 0.05;
}
