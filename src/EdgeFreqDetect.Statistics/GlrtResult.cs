namespace EdgeFreqDetect.Statistics;

/// <summary>The outcome of a GLRT.</summary>
/// <param name="Statistic">The test rejects when this is large.</param>
/// <param name="Delta">The estimate Δ̂ that it used.</param>
public readonly record struct GlrtResult(double Statistic, double Delta);
