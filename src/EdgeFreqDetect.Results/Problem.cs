namespace EdgeFreqDetect.Results;

/// <summary>Why a part of a node cannot do its job now.</summary>
public sealed record Problem(Part Part, string Cause)
{
    /// <summary>Whether the node itself may well be sound, as when the grid is dead or the broker is out of reach.</summary>
    public bool IsExternal { get; init; }

    /// <summary>Whether the two differ in nothing but figures, such as a level or an event's number.</summary>
    public bool IsLike(Problem other) =>
        Equals(other) || ((Part, IsExternal) == (other.Part, other.IsExternal) && Words.SequenceEqual(other.Words));

    private IEnumerable<char> Words => Cause.Where(char.IsLetter);
}
