namespace EdgeFreqDetect.Tests.Support;

/// <summary>For tests that the other tests of their process would disturb.</summary>
/// <remarks>
/// One kind feeds a node in real time: a second in which others hold the processors would be an outage of the signal.
/// The other kind counts the bytes that a command allocates: a regular expression keeps one set of working memory, and
/// allocates another whenever a second thread is using the first.
/// </remarks>
[CollectionDefinition(DisableParallelization = true)]
public sealed class RunsAlone;
