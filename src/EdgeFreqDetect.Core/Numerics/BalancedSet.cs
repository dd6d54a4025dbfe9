namespace EdgeFreqDetect.Core.Numerics;

/// <summary>Recognises the three phases of one bus by their symmetrical components.</summary>
internal static class BalancedSet
{
    private const double HalfOfRoot3 = 0.8660254037844386;

    // As shares of the positive sequence. A dead phase gives a negative sequence of a half,
    // and a full earth fault on an isolated network a zero sequence of one.
    private const double MaxNegativeSequence = 0.2;
    private const double MaxZeroSequence = 1.5;

    /// <summary>
    /// Whether three phase-to-earth phasors are a balanced set, in either order of phases and with any likely zero
    /// sequence.
    /// </summary>
    public static bool AreThreePhase(Phasor first, Phasor second, Phasor third)
    {
        Sequences sequences = SequencesOf(first, second, third);
        double zero = Maths.Sqrt((first + second + third).Power) / 3;
        return sequences.Negative < MaxNegativeSequence * sequences.Positive
            && zero < MaxZeroSequence * sequences.Positive;
    }

    /// <summary>From Clarke's components: the two sequences are (α ± jβ)/3.</summary>
    public static Sequences SequencesOf(Phasor first, Phasor second, Phasor third)
    {
        Phasor alpha = first - ((second + third) * 0.5);
        Phasor beta = (second - third) * HalfOfRoot3;
        double mean = alpha.Power + beta.Power;
        double turning = 2 * Maths.Abs(alpha.Cross(beta));
        return new Sequences(Maths.Sqrt(mean + turning) / 3, Maths.Sqrt(Maths.Max(0, mean - turning)) / 3);
    }
}
