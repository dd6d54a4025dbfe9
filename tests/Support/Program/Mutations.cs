using System.Text;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>Seeded damage to a user's file.</summary>
internal static class Mutations
{
    private static readonly string[] Tokens =
    [
        "0",
        "-1",
        "1e308",
        "1e-300",
        "99999999999999999999",
        "4000000000",
        "NaN",
        ",",
        ";",
        "\n",
        "\"",
        ":",
        "",
        " ",
        ".",
        "\u00FF",
    ];

    /// <param name="original">The file for a seed.</param>
    /// <param name="read">Gives the damaged file to its reader.</param>
    public static void AssertEachGivesAResultOrOneClearLine(Func<int, byte[]> original, Func<byte[], Outcome> read)
    {
        HashSet<int> exitCodes = [];
        for (int seed = 0; seed < 400; seed++)
        {
            byte[] damaged = Mutate(original(seed), new Random(seed));

            Outcome outcome = null;
            Exception crash = Record.Exception(() => outcome = read(damaged));

            Assert.True(crash is null, $"Seed {seed}: {crash}");
            Assert.True(
                outcome.ExitCode == 0
                    || Outcome.Split(outcome.Error)[^1].StartsWith("edgefreq: ", StringComparison.Ordinal),
                $"Seed {seed}: {outcome.Error}"
            );
            Assert.InRange(outcome.Output.Length, 0, 2_000_000);
            exitCodes.Add(outcome.ExitCode);
        }

        Assert.Superset(new HashSet<int> { 0, 1 }, exitCodes);
    }

    // Changes are likelier near the start, where the headers are.
    private static byte[] Mutate(byte[] bytes, Random random)
    {
        for (int changes = random.Next(1, 4); changes > 0 && bytes.Length > 0; changes--)
        {
            int at = (int)(bytes.Length * Math.Pow(random.NextDouble(), 2)),
                end = Math.Min(bytes.Length, at + random.Next(12));
            bytes = random.Next(8) switch
            {
                0 => bytes[..at],
                1 => [.. bytes[..at], .. bytes[end..]],
                2 => [.. bytes[..end], .. bytes[at..]],
                3 or 4 => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
                _ =>
                [
                    .. bytes[..at],
                    .. Encoding.Latin1.GetBytes(Tokens[random.Next(Tokens.Length)]),
                    .. bytes[Math.Min(end, at + 3)..],
                ],
            };
        }

        return bytes;
    }
}
