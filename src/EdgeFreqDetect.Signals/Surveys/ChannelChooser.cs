using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Signals.Surveys;

/// <summary>
/// Chooses the live phases of one bus: voltages, else currents. Two buses may be at different frequencies.
/// </summary>
internal sealed class ChannelChooser(
    IReadOnlyList<ChannelInfo> channels,
    IReadOnlyList<ChannelSurvey> surveys,
    double? nominalHz
)
{
    // Beside its neighbours, a channel this small is a dead phase or an unlabelled neutral.
    private const double MinLevelShare = 0.2;

    // Hum that is induced on a dead input has a tone too, but a far smaller or noisier one.
    private const double HumLevelShare = 0.02;
    private const double HumSigmaHz = 0.02;
    private const double HumRatio = 10;

    // Among buses that are about as good as the best, the first in the file is taken.
    private const double RivalReadingsShare = 0.8;
    private const double RivalSigmaRatio = 4;

    private const double SameFrequencyHz = 0.02;
    private const int MinReadingsOfOtherGrid = 5;

    // A grid keeps within this share of nominal.
    private const double GridRange = 0.02;

    /// <summary>
    /// The channels that have a rhythm, but not that of mains: control signals, trends and interference.
    /// </summary>
    public int[] Impostors => [.. Enumerable.Range(0, channels.Count).Where(IsImpostor)];

    /// <summary>Empty if every channel is one of the <see cref="Impostors"/>.</summary>
    public int[] Choose()
    {
        int[][] buses = [.. Buses().Select(LivePhases).Where(bus => bus.Length > 0)];
        double bestSigmaHz = buses.Select(SigmaOf).DefaultIfEmpty().Min();
        buses = [.. buses.Where(bus => SigmaOf(bus) <= Math.Max(HumSigmaHz, HumRatio * bestSigmaHz))];
        if (buses.Length == 0)
        {
            // Nothing gave a reading, so any choice is as good. The likeliest still makes the best message.
            return Buses()
                .Select(bus => Array.FindAll(bus, channel => surveys[channel].Readings == 0 && !IsImpostor(channel)))
                .Where(bus => bus.Length > 0)
                .OrderBy(Rank)
                .ThenByDescending(IsThreePhase)
                .ThenByDescending(bus => bus.Any(channel => surveys[channel].Rms > 0))
                .FirstOrDefault([]);
        }

        buses = [.. buses.GroupBy(Rank).OrderBy(group => group.Key).First()];
        buses =
        [
            .. buses.Where(bus =>
                buses.All(other =>
                    channels[other[0]].Unit != channels[bus[0]].Unit || LevelOf(bus) >= HumLevelShare * LevelOf(other)
                )
            ),
        ];
        buses = Prefer(buses, bus => bus.Any(channel => surveys[channel].IsLiveAtEnd && surveys[channel].IsSinusoidal));
        buses = Prefer(buses, IsThreePhase);
        buses = Prefer(buses, bus => bus.Length > 1);
        buses = Prefer(buses, bus => bus.Any(channel => surveys[channel].IsSinusoidal));
        buses = Keep(buses, ReadingsOf, (own, all) => own >= RivalReadingsShare * all.Max());
        buses = Keep(buses, SigmaOf, (own, all) => own <= RivalSigmaRatio * all.Min());
        return buses.OrderByDescending(bus => bus.Length).First();
    }

    /// <summary>The phases that carry the most, of a circuit if it has any. They need give no reading, as in a fault.</summary>
    public int[] Liveliest(string circuit) =>
        Buses()
            .MaxBy(bus =>
                (
                    !channels[bus[0]].IsResidual,
                    LevelOf(bus) > 0,
                    bus.Length,
                    circuit != "" && channels[bus[0]].Circuit == circuit,
                    LevelOf(bus)
                )
            )
        ?? [];

    /// <summary>Null unless some live voltages keep a frequency of their own, beside the best of the chosen.</summary>
    public string? DescribeOtherGrid(int[] chosen)
    {
        bool IsSteadySupply(int channel) =>
            channels[channel] is { Kind: ChannelKind.Voltage or ChannelKind.Unknown, IsResidual: false }
            && surveys[channel]
                is { IsLiveAtEnd: true, IsSinusoidal: true, SigmaHz: < HumSigmaHz, Readings: >= MinReadingsOfOtherGrid }
            && IsMains(channel);
        if (
            chosen.Where(IsSteadySupply).OrderByDescending(channel => surveys[channel].Readings).ToArray()
            is not [var leader, ..]
        )
        {
            return null;
        }

        int[] others =
        [
            .. Enumerable
                .Range(0, channels.Count)
                .Where(channel => IsSteadySupply(channel) && !IsInStep(channel, leader))
                .Take(DetectorSettings.MaxChannels),
        ];
        string Named(int channel) => $"{channel + 1} ({channels[channel].Name})";
        return others.Length == 0
            ? null
            : $"it holds more than one frequency: channel {Named(leader)} is at {surveys[leader].FrequencyHz:0.000} Hz, "
                + $"but {string.Join(", ", others.Select(channel => $"{Named(channel)} at {surveys[channel].FrequencyHz:0.000} Hz"))}";
    }

    /// <summary>Why a channel is among the chosen ones, or is not.</summary>
    public string Explain(int channel, int[] chosen) =>
        chosen.Contains(channel) ? WhyChosen(channel, chosen) : WhyLeftOut(channel, chosen);

    private static int[][] Prefer(int[][] buses, Predicate<int[]> isBetter) =>
        Array.FindAll(buses, isBetter) is { Length: > 0 } better ? better : buses;

    private static int[][] Keep(int[][] buses, Func<int[], double> measure, Func<double, double[], bool> isKept)
    {
        double[] measures = [.. buses.Select(measure)];
        return [.. buses.Where((_, i) => isKept(measures[i], measures))];
    }

    private string WhyChosen(int channel, int[] chosen)
    {
        if (!IsMains(channel))
        {
            return chosen.Any(IsMains)
                ? "completes the three phases of its bus"
                : "the likeliest, though no channel gave a reading";
        }

        return channels[channel].Kind switch
        {
            ChannelKind.Voltage => "a live voltage of the best bus",
            ChannelKind.Current => "a live current, since no voltage gave a reading",
            _ => "holds the mains tone",
        };
    }

    private string WhyLeftOut(int channel, int[] chosen)
    {
        ChannelInfo info = channels[channel];
        (bool Holds, string Reason)[] reasons =
        [
            (info.Kind == ChannelKind.Other, "no waveform of the grid, by its name or unit"),
            (info.IsResidual, "a neutral or residual quantity"),
            (surveys[channel].Readings == 0, "no steady tone"),
            (!IsMains(channel), "a control signal or interference, by its shape"),
            (
                chosen.Length > 0 && info.Kind > channels[chosen[0]].Kind,
                info.Kind == ChannelKind.Current
                    ? "a current, whose phase moves with the load"
                    : "not known to be a voltage"
            ),
        ];
        return Array.Find(reasons, candidate => candidate.Holds).Reason
            ?? "of another bus, or weaker than those chosen";
    }

    private (bool IsResidual, ChannelKind Kind) Rank(int[] bus) => PossibleBuses.RankOf(channels[bus[0]]);

    // A disturbance on any phase blocks the whole bus.
    private double ReadingsOf(int[] bus) => bus.Min(channel => surveys[channel].Readings);

    private double LevelOf(int[] bus) => bus.Max(channel => surveys[channel].Rms);

    private double SigmaOf(int[] bus) =>
        bus.Where(channel => surveys[channel].Readings > 0).Min(channel => surveys[channel].SigmaHz);

    private IEnumerable<int[]> Buses()
    {
        // A name alone is no proof that channels from different parts of a file belong together.
        int[][] named = [.. PossibleBuses.OfNamesakes(channels).Where(IsThreePhase)];
        IEnumerable<int> others = Enumerable.Range(0, channels.Count).Except(named.SelectMany(bus => bus));
        return named.Concat(PossibleBuses.OfNeighbours(channels, others)).OrderBy(bus => (Rank(bus), bus[0]));
    }

    private bool IsImpostor(int channel) =>
        surveys[channel].IsTrend || (surveys[channel].Readings > 0 && !IsMains(channel));

    private bool IsMains(int channel)
    {
        ChannelSurvey survey = surveys[channel];
        ChannelKind kind = channels[channel].Kind;

        // Inrush current can be as lopsided as a sawtooth.
        bool isControlSignal =
            kind == ChannelKind.Other || survey.IsTrend || (survey.IsSawtooth && kind != ChannelKind.Current);

        // A tone that is buried in noise is believed only where a grid would be.
        bool isFaint = !survey.IsSinusoidal && survey.SigmaHz > HumSigmaHz;
        double[] gridsHz = nominalHz is { } statedHz ? [statedHz] : [50, 60];
        bool isNearGrid = gridsHz.Any(gridHz => Math.Abs(survey.FrequencyHz - gridHz) <= GridRange * gridHz);
        return survey.Readings > 0 && !isControlSignal && (!isFaint || isNearGrid);
    }

    private bool IsInStep(int channel, int leader) =>
        Math.Abs(surveys[channel].OffsetHzFrom(surveys[leader])) <= SameFrequencyHz + (3 * surveys[channel].SigmaHz);

    private bool IsThreePhase(int[] bus) =>
        bus is [var a, var b, var c]
        && OpeningCycles.AreThreePhase(surveys[a].Opening, surveys[b].Opening, surveys[c].Opening);

    private int[] LivePhases(int[] bus)
    {
        int[] candidates = [.. bus.Where(IsMains)];
        int[] sinusoids = [.. candidates.Where(channel => surveys[channel].IsSinusoidal)];
        int[] live = sinusoids.Length > 0 ? sinusoids : candidates;
        if (live.Length == 0)
        {
            return [];
        }

        // An earthed phase looks dead or ragged, but without it the detector could not cancel the zero sequence.
        // Currents stay together too while all can be read, since their disagreement is what shows them to be wrong.
        if (IsThreePhase(bus) && (channels[bus[0]].Kind != ChannelKind.Current || ReadingsOf(bus) > 0))
        {
            return bus;
        }

        bool hasOneUnit = channels[bus[0]].Kind != ChannelKind.Unknown;
        double leastRms = hasOneUnit ? MinLevelShare * LevelOf(live) : 0;
        live = [.. live.Where(channel => surveys[channel].Rms >= leastRms)];
        int leader = live.MaxBy(channel => surveys[channel].Readings / Math.Sqrt(surveys[channel].SigmaHz));
        return [.. live.Where(channel => IsInStep(channel, leader)).Take(DetectorSettings.MaxChannels)];
    }
}
