using EdgeFreqDetect.Core;
using EdgeFreqDetect.Results.Formats;

namespace EdgeFreqDetect.Results.Tests;

public class TextTableTests
{
    [Theory]
    [InlineData(-0.001, "steepest 0.00 Hz/s")]
    [InlineData(0.001, "steepest 0.00 Hz/s")]
    [InlineData(-0.5, "steepest -0.50 Hz/s")]
    [InlineData(0.5, "steepest +0.50 Hz/s")]
    public void A_rate_has_one_sign_and_zero_has_none(double rocof, string shown)
    {
        using var output = new StringWriter();
        var ended = new ActiveAlarm("under", StageKind.Under, IsStage: false, Pin: null)
        {
            SteepestRocofHzPerSecond = rocof,
        };

        new TextTableWriter(output, "", new DetectorSettings(), null).WriteEvent(
            new EventReport(1, 0, null, Names.Clear, 60) { Ended = ended }
        );

        Assert.Contains(shown, output.ToString());
    }
}
