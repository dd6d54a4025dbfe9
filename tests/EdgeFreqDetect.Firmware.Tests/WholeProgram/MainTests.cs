using System;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EdgeFreqDetect.Firmware.Tests.WholeProgram;

/// <summary>The whole firmware, from Main.</summary>
public partial class MainTests
{
    // The slowest that an ESP32-S3 has been timed at.
    private const double Slowest = 137_000;
    private const int UnderPin = 15;
    private const int HeartbeatPin = 17;

    private static readonly string Shipped = File.ReadAllText(
        Path.Combine(AppContext.BaseDirectory, FirmwareSettings.FileName)
    );

    // As a user would have it, with the pins and a broker switched on.
    private static readonly string Edited = PinOrBrokerKey().Replace(Shipped, "");

    [Fact]
    public void It_boots_with_the_shipped_file_and_collects_its_garbage_every_second()
    {
        Esp32 board = new Esp32(Shipped).Run(seconds: 10);

        Assert.Matches(@"^edgefreq: sampling takes up to 3\d% of the processor$", Assert.Single(board.Printed));
        Assert.InRange(board.CollectionSeconds.Count, 9, 10);
        Assert.Equal(0, board.OverwrittenFrames);
    }

    [Theory]
    [InlineData("", "\n")]
    [InlineData("\uFEFF", "\r\n")]
    [InlineData("\n\n", "\n\n \t\n# Umspannwerk Süd\n")]
    public void However_the_file_is_saved_a_dip_reaches_the_pin_and_the_broker(string start, string lineEnd)
    {
        string text = start + Edited.Replace("change me", "größe").TrimEnd().ReplaceLineEndings(lineEnd);

        Esp32 board = new Esp32(text) { FrequencyHzAt = t => t is > 4 and < 5 ? 49.85 : 50 }.Run(seconds: 6);

        Assert.InRange(Assert.Single(board.Rises, rise => rise.Pin == UnderPin).Seconds, 4, 4.15);
        Assert.Contains(board.Rises, rise => rise.Pin == HeartbeatPin);
        Assert.Equal(["under", "clear"], board.Sent("event").Select(sent => (string)sent["kind"]));
        Assert.All(board.Sent("status"), status => Assert.Null(status["slow_board"]));
        Assert.Equal("größe", board.Password);
    }

    [Theory, Slow]
    [InlineData(50, 20, 1)]
    [InlineData(60, 16, 10)]
    public void The_slowest_board_does_less_says_so_and_catches_every_dip(int nominalHz, int samples, int seconds)
    {
        const int Dips = 50;
        const double FirstSeconds = 12;
        const double EverySeconds = 2.003;
        Esp32 board = new Esp32(Edited.Replace("nominal_hz = 50", $"nominal_hz = {nominalHz}"))
        {
            InstructionsPerSecond = Slowest,
            FrequencyHzAt = t => nominalHz - (t > FirstSeconds && (t - FirstSeconds) % EverySeconds < 0.5 ? 0.15 : 0),
        }.Run(FirstSeconds + (Dips * EverySeconds));

        double[] rises = [.. board.Rises.Where(rise => rise.Pin == UnderPin).Select(rise => rise.Seconds)];
        JsonNode status = board.Sent("status")[^1];
        Assert.Equal(Dips, rises.Length);
        Assert.All(rises, (rise, dip) => Assert.InRange(rise - FirstSeconds - (dip * EverySeconds), 0, 0.15));
        Assert.Equal(Dips, board.Sent("event").Count(sent => (string)sent["kind"] == "under"));
        Assert.Equal((0, 0), ((int)status["lost_samples"], board.OverwrittenFrames));
        Assert.Contains(
            $"slow, so it takes {samples} samples a cycle and publishes a reading every {seconds} s",
            Assert.Single(board.Printed)
        );
        Assert.Equal(samples, (int)status["slow_board"]["samples_per_cycle"]);
        Assert.Equal(seconds, (double)board.Sent("reading")[^1]["t"] - (double)board.Sent("reading")[^2]["t"], 0.05);
    }

    [Theory, Slow]
    [InlineData("detector = compact", "detector = full", "set detector = compact")]
    [InlineData("channels = 1", "channels = 2", "set channels = 1")]
    [InlineData("deadband_hz = 0.05", "deadband_hz = 5", "use a faster board")]
    public void A_board_that_is_too_slow_even_so_refuses_with_advice(string line, string edit, string advice)
    {
        Esp32 board = new Esp32(Edited.Replace(line, edit)) { InstructionsPerSecond = 100_000 }.Run(seconds: 600);

        Assert.Matches($@"stopped: sampling would take \d+% .* 70%; {advice}$", Assert.Single(board.Printed));
        Assert.Empty(board.Rises);
    }

    [Theory]
    [InlineData(10061, 0, "cannot connect to broker.example:1883: the connection was refused or reset")]
    [InlineData(10065, 0, "cannot connect to broker.example:1883: there is no route to it")]
    [InlineData(10055, 0, "cannot connect to broker.example:1883: socket error 10055")]
    [InlineData(0, -1, "cannot connect to broker.example:1883: it hung up or kept silent; check the login")]
    [InlineData(0, 5, "broker.example:1883 refused the connection: check mqtt_username and mqtt_password")]
    public void A_failed_connection_names_its_cause_and_detection_goes_on(int socketError, int answer, string cause)
    {
        Esp32 board = new Esp32(Edited)
        {
            SocketError = socketError,
            BrokerAnswer = answer,
            FrequencyHzAt = _ => 49.8,
        }.Run(seconds: 3);

        Assert.StartsWith("edgefreq: " + cause, board.Printed[^1]);
        Assert.Contains(board.Rises, rise => rise.Pin == UnderPin);
    }

    [Fact]
    public void What_stops_it_at_boot_is_named()
    {
        (Esp32 Board, string Cause)[] cases =
        [
            (new Esp32(Encoding.Unicode.GetBytes(Edited)), "edgefreq.conf is damaged, or is not saved as UTF-8"),
            (new Esp32(Edited.Replace("# Default: no outputs.", "\0")), "edgefreq.conf is damaged"),
            (new Esp32(settingsFile: null), "edgefreq.conf is missing"),
            (new Esp32(Edited + "mqtt_ca_file = ca.pem"), "ca.pem is missing"),
            (new Esp32(Edited.Replace("under_pin = 15", "under_pin = 23")), "GPIO 23 cannot be an output"),
            (new Esp32(Edited) { IsFlashFull = true }, "cannot write edgefreq.seq: the flash is full"),
        ];

        Assert.All(cases, given =>
        {
            Assert.StartsWith("edgefreq: stopped: " + given.Cause, given.Board.Run(seconds: 5).Printed[^1]);
            Assert.Empty(given.Board.Rises);
        });
    }

    [GeneratedRegex("^#(?=[a-z]+_pin|device_id|wifi_|mqtt_(host|username|password))", RegexOptions.Multiline)]
    private static partial Regex PinOrBrokerKey();
}
