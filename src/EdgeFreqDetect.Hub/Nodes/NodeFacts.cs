namespace EdgeFreqDetect.Hub.Nodes;

/// <summary>What the hub remembers of a node through a restart, since an offline status says none of it.</summary>
/// <param name="Site">As the node gives it.</param>
/// <param name="Version">Null for the firmware and older nodes, as is the deadband.</param>
/// <param name="NominalHz">0 until it is known.</param>
/// <param name="DeadbandHz">Half the width of its normal band.</param>
/// <param name="IsSimulated">Whether its last status was a simulation's.</param>
public sealed record NodeFacts(
    Site Site,
    string? Version = null,
    double NominalHz = 0,
    double? DeadbandHz = null,
    bool IsSimulated = false
);
