using System.Numerics;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Phasors;

public sealed record PhasorLabel(string Name, bool IsCurrent)
{
    /// <summary>From 0 for A. A channel that is not one of three counts as A.</summary>
    public int Phase { get; init; }

    public bool IsPositiveSequence { get; init; }
}

/// <summary>
/// The phasors that a node reports: each channel's, and then the positive sequence of its voltages and of its
/// currents, where there are exactly three. Those are taken for A, B and C, in their order.
/// </summary>
public sealed class PhasorList
{
    private static readonly Complex ThirdOfATurn = Complex.FromPolarCoordinates(1, 2 * Math.PI / 3);

    private readonly Complex[] _gains;
    private readonly List<int[]> _threePhaseSets = [];

    public PhasorList(IReadOnlyList<ChannelSettings> channels)
    {
        _gains =
        [
            .. channels.Select(channel =>
                Complex.FromPolarCoordinates(
                    channel.IsInCounts ? double.NaN : channel.Scale ?? 1,
                    double.DegreesToRadians(channel.PhaseCorrectionDegrees)
                )
            ),
        ];
        List<PhasorLabel> labels = [.. channels.Select(channel => new PhasorLabel(channel.Name, channel.IsCurrent))];
        foreach (bool isCurrent in (bool[])[false, true])
        {
            int[] phases = [.. Enumerable.Range(0, channels.Count).Where(at => channels[at].IsCurrent == isCurrent)];
            if (phases.Length == 3)
            {
                _threePhaseSets.Add(phases);
                labels.Add(new PhasorLabel(isCurrent ? "I+" : "V+", isCurrent) { IsPositiveSequence = true });
                foreach ((int phase, int at) in phases.Index())
                {
                    labels[at] = labels[at] with { Phase = phase };
                }
            }
        }

        Labels = labels;
        HasUnscaledChannel = channels.Any(channel => channel.Scale is null);
    }

    public IReadOnlyList<PhasorLabel> Labels { get; }

    /// <summary>Whether a magnitude is in volts at the ADC, for want of a scale. One in counts is NaN.</summary>
    public bool HasUnscaledChannel { get; }

    /// <summary>Takes the channels' phasors as the ADC saw them to primary units, and adds the sequences after them.</summary>
    internal void Complete(Span<Complex> phasors)
    {
        for (int channel = 0; channel < _gains.Length; channel++)
        {
            phasors[channel] *= _gains[channel];
        }

        int next = _gains.Length;
        foreach (int[] phases in _threePhaseSets)
        {
            Complex a = phasors[phases[0]];
            Complex b = phasors[phases[1]] * ThirdOfATurn;
            Complex c = phasors[phases[2]] / ThirdOfATurn;
            phasors[next++] = (a + b + c) / 3;
        }
    }
}
