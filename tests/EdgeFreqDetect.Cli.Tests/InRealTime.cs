namespace EdgeFreqDetect.Cli.Tests;

/// <summary>
/// For tests that feed a node from this process in real time. They run alone, since a second in which other tests hold
/// the processors would be an outage of the signal.
/// </summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class InRealTime;
