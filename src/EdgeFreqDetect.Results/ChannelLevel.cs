namespace EdgeFreqDetect.Results;

/// <summary>A channel's RMS value, without DC.</summary>
/// <param name="Name">Any text.</param>
/// <param name="Input">Tells channels of one name apart.</param>
/// <param name="Unit">V or A where the channel has a scale.</param>
/// <param name="Rms">NaN if its samples are missing.</param>
public readonly record struct ChannelLevel(string Name, int Input, string Unit, double Rms);
