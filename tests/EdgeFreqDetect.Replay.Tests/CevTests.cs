using System.Text;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay.Tests;

public sealed class CevTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    // The relay's own figure is 30 mHz off, and the samples must win.
    [Theory]
    [InlineData("a.CEV", false)]
    [InlineData("a.txt", true)]
    public void The_frequency_is_measured_and_not_copied(string name, bool isOld)
    {
        Outcome replay = Replayed.Of(_folder.Write(name, new CevFile { IsOld = isOld }.Bytes()));

        replay.AssertSteady(59.97, minReadings: 25);
        Assert.Equal(["VA", "VB", "VC"], replay.ChannelNames);
        Assert.DoesNotContain("warning", replay.Error);
    }

    [Fact]
    public void A_relay_that_is_still_catching_up_has_its_rate_followed()
    {
        var report = new CevFile { TrackedHz = row => Math.Round(59.5 + (0.4 * row / 480), 2) };

        Outcome replay = Replayed.Of(_folder.Write("a.cev", report.Bytes()));

        Assert.InRange(replay.Measured.Length, 24, 30);
        Assert.All(replay.Measured, reading => Assert.Equal(59.97, (double)reading["frequency_hz"], 0.003));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Its_status_bits_trigger_and_start_are_read(bool isOld)
    {
        using var recording = Recording.Open(_folder.Write("a.cev", new CevFile { IsOld = isOld }.Bytes()));

        StatusChange trip = Assert.Single(recording.ReadStatusChanges());
        Assert.Equal(("TRIP", true), (recording.StatusChannels[trip.Channel], trip.IsOn));
        Assert.Equal(100 / (16 * 59.94), trip.Seconds, 1e-6);
        Assert.Equal(4 / 59.94, recording.Origin.TriggerSeconds.Value, 1e-6);
        Assert.Equal(("SEL-351-R100", "2024-05-14 09:30:00.053"), (recording.Origin.Device, recording.Origin.Start));
    }

    [Theory]
    [InlineData("changed", "line 208 is damaged")]
    [InlineData("dropped", "declares 480 samples but holds 479")]
    [InlineData("cut", "declares 480 samples but holds 199")]
    public void A_damaged_row_is_reported(string damage, string warning)
    {
        List<string> lines = [.. Encoding.ASCII.GetString(new CevFile().Bytes()).Split("\r\n")];
        lines[207] = damage == "changed" ? lines[207].Replace('.', '9') : lines[207];
        lines.RemoveRange(
            207,
            damage switch
            {
                "changed" => 0,
                "dropped" => 1,
                _ => lines.Count - 207,
            }
        );

        Assert.Contains(warning, Replayed.Of(_folder.Write("a.cev", string.Join('\n', lines))).Error);
    }

    [Theory]
    [InlineData("\"SAM/CYC_A\"", "\"OTHER\"", "SAM/CYC_A")]
    [InlineData("\"FREQ\",\"SAM", "\"OTHER\",\"SAM", "FREQ")]
    [InlineData("\"FREQ\",\"TRIG\"", "\"FREQ\"", "no heading")]
    public void A_report_that_cannot_be_timed_is_refused(string good, string bad, string cause) =>
        Replayed
            .Of(_folder.Write("a.cev", Encoding.ASCII.GetString(new CevFile().Bytes()).Replace(good, bad)))
            .AssertRefused(1, "SEL event report (CEV)", cause);
}
