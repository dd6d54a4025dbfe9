namespace EdgeFreqDetect.Signals.Surveys;

/// <summary>Groups a record's channels, by their labels alone, into sets that may be the phases of one bus.</summary>
internal static class PossibleBuses
{
    private const int Phases = 3;

    // Comparing names takes memory by the square of their length, and recorders keep them shorter than this.
    private const int MaxNameLength = 64;

    /// <summary>Lower is better: voltages before currents, and both before neutrals.</summary>
    public static (bool IsResidual, ChannelKind Kind) RankOf(ChannelInfo channel) => (channel.IsResidual, channel.Kind);

    /// <summary>Runs of channels that are alike, as most files list them. Each of those given is in one.</summary>
    public static IEnumerable<int[]> OfNeighbours(IReadOnlyList<ChannelInfo> channels, IEnumerable<int> among)
    {
        foreach (var ofOneKind in among.GroupBy(channel => RankOf(channels[channel])))
        {
            // Channels that say nothing about themselves are taken to be of one grid.
            bool isUnlabelled = ofOneKind.Key.Kind == ChannelKind.Unknown;
            List<int> bus = [];
            foreach (int channel in ofOneKind)
            {
                if (
                    bus.Count > 0
                    && !isUnlabelled
                    && (bus.Count == Phases || !bus.All(other => AreAlike(channels[other], channels[channel])))
                )
                {
                    yield return [.. bus];
                    bus.Clear();
                }

                bus.Add(channel);
            }

            yield return [.. bus];
        }
    }

    /// <summary>
    /// Three channels whose names differ in one place, wherever they stand. A file that is sorted by name puts the phases
    /// of a bus apart: Va_gen, Va_grid, Vb_gen, Vb_grid.
    /// </summary>
    public static IEnumerable<int[]> OfNamesakes(IReadOnlyList<ChannelInfo> channels) =>
        from channel in Enumerable.Range(0, channels.Count)
        let rank = RankOf(channels[channel])
        let stem = StemOf(channels[channel].Name)
        where rank.Kind is ChannelKind.Voltage or ChannelKind.Current && stem.Length <= MaxNameLength
        from place in Enumerable.Range(0, stem.Length)
        group channel by (rank, channels[channel].Circuit, place, stem.Remove(place, 1)) into namesakes
        where namesakes.Count() == Phases
        select namesakes.ToArray();

    private static string StemOf(string name) => name.TrimStart("0123456789-. ".ToCharArray());

    // "2-VGERA" and "3-VGERB" are alike, and so are "U21" and "U32". "Vbus" and "Vgen" are not.
    private static bool AreAlike(ChannelInfo a, ChannelInfo b)
    {
        string first = StemOf(a.Name),
            second = StemOf(b.Name);
        bool haveLikeNames =
            first.Length == second.Length && first.Zip(second).Count(pair => pair.First != pair.Second) <= 2;

        // Stated phases decide, helped by either sign of one circuit: some devices put an input's number there.
        return a.Phase != "" && b.Phase != ""
            ? a.Phase != b.Phase && (haveLikeNames || (a.Circuit == b.Circuit && a.Phase.Length == b.Phase.Length))
            : haveLikeNames && a.Circuit == b.Circuit;
    }
}
