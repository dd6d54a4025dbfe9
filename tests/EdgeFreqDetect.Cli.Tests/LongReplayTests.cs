using EdgeFreqDetect.Results.Messages;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>Every output format streams its results.</summary>
[Slow, Collection(typeof(RunsAlone))]
public sealed class LongReplayTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("jsonl", 2880)]
    [InlineData("csv", 1000)]
    [InlineData("text", 1000)]
    public void Memory_does_not_grow_with_the_length_of_the_file(string format, int rateHz)
    {
        long Cost(double seconds)
        {
            var signal = new TestSignal(60)
            {
                Seconds = seconds,
                RateHz = rateHz,
                SnrDb = 50,
            };
            string[] command = ["replay", _folder.Write("a.wav", WavBytes.Of(signal)), "--format", format];
            var terminal = new Terminal(TextWriter.Null, TextWriter.Null);
            return Allocated.By(() => Assert.Equal(0, App.Run(command, terminal, TimeProvider.System)));
        }

        Cost(1);

        Assert.InRange(Cost(240) - Cost(12), long.MinValue, 20_000);
    }
}
