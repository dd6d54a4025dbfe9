namespace EdgeFreqDetect.Hub.Nodes;

/// <summary>
/// The nodes that are compared with each other. Whatever their area is called, a 50 Hz node is no witness for a 60 Hz
/// one, and a simulation is none for a real grid.
/// </summary>
public sealed record Area(string Name, double NominalHz, bool IsSimulated)
{
    /// <summary>The area of a node that names none.</summary>
    public const string DefaultName = "default";
}
