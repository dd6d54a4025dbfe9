namespace EdgeFreqDetect.Cli.Tests;

public class HubOptionTests
{
    [Theory]
    [InlineData("--store", "http://user:secret@127.0.0.1:1", "--store must be http://HOST:PORT")]
    [InlineData("--store", "file:///tmp/x", "--store must be")]
    [InlineData("--mqtt", "127.0.0.1", "--mqtt must be")]
    [InlineData("--area", "a\tb", "--area must be at most 100")]
    [InlineData("--area", "North", "needs a broker")]
    public void A_wrong_option_is_named(string option, string value, string cause)
    {
        Outcome hub = Edgefreq.Run("hub", "--http", "127.0.0.1:0", "--duration", "1", option, value);

        Assert.NotEqual(0, hub.ExitCode);
        Assert.Contains(cause, hub.Error);
        Assert.DoesNotContain("secret", hub.Error);
    }

    [Theory]
    [InlineData("version = 2", "from a later release")]
    [InlineData("[mqtt]\nreading_interval = '1 s'", "mqtt.reading_interval is not a known key")]
    [InlineData("[[node]]\nname = 'x'", "node[1].device_id is missing")]
    [InlineData("[[node]]\ndevice_id = 'a'\nlatitude = 5", "node[1].longitude is missing")]
    [InlineData("[[node]]\ndevice_id = 'a'\n[[node]]\ndevice_id = 'a'", "is a a second time")]
    public void A_wrong_key_is_named(string text, string cause)
    {
        using var folder = new ScratchFolder();

        Assert.Contains(
            cause,
            Edgefreq.Run("hub", "--config", folder.Write("hub.toml", text), "--duration", "1").Error
        );
    }

    [Fact]
    public void The_shipped_configuration_simulates_nothing_until_it_is_given_a_broker() =>
        Assert.Contains(
            "needs a broker; set mqtt.url",
            Edgefreq
                .Run(
                    "hub",
                    "--config",
                    Path.Combine(Prerequisite.RepositoryRoot, "hardware", "hub.toml"),
                    "--duration",
                    "1"
                )
                .Error
        );
}
