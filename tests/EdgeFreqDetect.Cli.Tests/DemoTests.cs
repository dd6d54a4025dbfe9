namespace EdgeFreqDetect.Cli.Tests;

public class DemoTests
{
    [Fact]
    public void The_default_run_rides_through_the_jump_reports_the_dip_and_ends()
    {
        Outcome run = Outcome.Of("run");

        string[] lines = Outcome.Split(run.Output);
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.Contains("6 channels, normal band 59.950 to 60.050 Hz", run.Output);
        Assert.Matches(@"^ +1\.750 .*\|  \*  \| +normal, \d cycles blocked$", lines.Single(line => line.Contains(" 1.750 ")));
        Assert.Matches(@"^ +4\.000 +59\.(800|799)\d .* \* +\| +\| +under$", lines.Single(line => line.Contains(" 4.000 ")));
        Assert.Collection(
            lines.Where(line => line.Contains(">>>")),
            line => Assert.Matches(@"3\.1\d\d .*UNDER-FREQUENCY at 59\.9", line),
            line => Assert.Matches(@"5\.\d\d\d .*CLEAR", line));
        Assert.Equal("Excursions: 1 under, 0 over", lines[^1]);
    }
}
