namespace EdgeFreqDetect.Cli.Tests;

public sealed class ServerOptionTests
{
    [Theory]
    [InlineData(2, "--pmu must be", "--pmu", "4712")]
    [InlineData(2, "--allow must list", "--modbus", "127.0.0.1:0", "--allow", "10.1")]
    [InlineData(1, "50 and 60 Hz", "--pmu", "127.0.0.1:0", "--nominal", "40")]
    public void A_wrong_option_is_refused(int exitCode, string words, params string[] options) =>
        Edgefreq.Run(["run", "--fast", "--duration", "1", .. options]).AssertRefused(exitCode, words);
}
