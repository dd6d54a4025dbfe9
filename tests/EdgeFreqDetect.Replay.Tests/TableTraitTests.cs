using System.Text;
using CsCheck;

namespace EdgeFreqDetect.Replay.Tests;

/// <summary>One known tone, written with the habits of many programs at once.</summary>
public sealed class TableTraitTests : IDisposable
{
    private const double Seconds = 0.6;

    private static readonly DateTime Start = new(2024, 3, 5, 23, 59, 59, 700);

    // The heading, and the cell for a time. The decimal mark is put in later.
    private static readonly (string Heading, Func<double, string> Cell)[] Times =
    [
        ("time", t => $"{t:e15}"),
        ("Time (s)", t => $"{t - 0.25:F7}"),
        ("t [ms]", t => $"{t * 1e3:F4}"),
        ("time_us", t => $"{Math.Round(t * 1e6) % 65_536}"),
        ("time (us)", t => $"{(Math.Round(t * 1e6) + 700_000) % 1_000_000}"),
        ("Time", t => $"{t:0.#######} sec"),
        ("Time", t => t < 0.001 ? $"{t * 1e6:0.#} µs" : $"{t * 1e3:0.####}ms"),
        ("timestamp", t => $"{1_709_632_800_000m + (decimal)(t * 1e3):F3}"),
        ("timestamp", t => $"{Start.AddSeconds(t):yyyy-MM-ddTHH:mm:ss.fffffff}Z"),
        ("timestamp", t => $"{Start.AddSeconds(t):yyyy-MM-dd HH:mm:ss.ffffff}+01:00"),
        ("timestamp", t => $"{Start.AddSeconds(t):yyyyMMddTHHmmss.ffffff}-0500"),
        ("timestamp", t => $"2024-{Start.AddSeconds(t).DayOfYear:000}T{Start.AddSeconds(t):HH:mm:ss.ffffff}"),
        ("timestamp", t => $"2024-W10-{(int)Start.AddSeconds(t).DayOfWeek}T{Start.AddSeconds(t):HH:mm:ss.ffffff}"),
        ("Zeit", t => $"{Start.AddSeconds(t):dd/MM/yyyy HH:mm:ss.ffffff}"),
        ("elapsed", t => $"PT{t:0.#######}S"),
        ("elapsed", t => $"0 days 00:00:{t:00.000000}"),
    ];

    private static readonly string[] RateLines =
    [
        "Sample Rate: 2000 Hz.",
        "SampleRate|2000.0",
        "Delta_X|0.000500",
        "\"HResolution\"|5.000000E-04",
        "Sampling interval (us)|500",
        "# fs = 2 kHz",
        "Sample rate|2.00kSa/s",
    ];

    // The headings of a voltage and a current, and the voltage's name.
    private static readonly (string Voltage, string Current, string Name)[] Names =
    [
        ("V(in)", "I(V1)", "V(in)"),
        ("V(a)", "I(R1)", "V(a)"),
        ("Bus A (V)", "Load (A)", "Bus A"),
        ("Voltage (L1)", "Current (L1)", "Voltage (L1)"),
        ("Réseau [kV]", "Départ [A]", "Réseau"),
    ];

    private static readonly string[] BadCells = ["", "Infinity", "-∞", "NaN", "OVER", "error", "#N/A", "9.9E+37"];

    private static readonly Encoding[] Encodings =
    [
        new UTF8Encoding(false),
        Encoding.UTF8,
        Encoding.Unicode,
        Encoding.BigEndianUnicode,
    ];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact, Slow]
    public void A_tone_and_its_name_are_read_back_from_any_mix_of_traits() =>
        Gen.Int[0, int.MaxValue].ForAll(seed => WriteAndRead(new Random(seed)), cases: 200);

    // Even, a simulator's, with clusters of tiny steps, or a polling loop's.
    private static IEnumerable<double> SampleTimes(Random random, int kind)
    {
        double step = 1e-7;
        for (double t = 0; t < Seconds; t += step)
        {
            yield return t;
            step = kind switch
            {
                0 => 5e-4,
                1 => random.Next(60) == 0 ? 2e-6 : Math.Min(2 * step, 8e-4),
                _ => 4e-4 + (6e-4 * random.NextDouble()),
            };
        }
    }

    private void WriteAndRead(Random random)
    {
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        bool Maybe() => random.Next(3) == 0;

        double hz = Pick(50, 60) + (0.2 * (random.NextDouble() - 0.5));
        double phase = 2 * Math.PI * random.NextDouble();
        string separator = Pick(",", ", ", ";", "\t");
        char mark = separator[0] == ',' ? '.' : Pick('.', ',');
        bool hasTimes = random.Next(5) > 0;
        (string timeHeading, Func<double, string> timeCell) = Pick(Times);
        (string voltage, string current, string name) = Pick(Names);
        int steps = hasTimes ? random.Next(3) : 0;
        bool hasCurrent = !Maybe();
        bool hasStatus = Maybe();
        bool hasNotes = Maybe();
        bool hasBadCells = Maybe() && (hasTimes || hasCurrent);
        bool hasNoteLine = Maybe() && hasTimes;
        string unit = voltage == "V(in)" && Maybe() ? " V" : "";

        string Line(string time, string volts, string amperes, string status, string note) =>
            string.Join(
                separator,
                (
                    (string[])
                        [
                            hasTimes ? time : null,
                            volts,
                            hasStatus ? status : null,
                            hasCurrent ? amperes : null,
                            hasNotes ? note : null,
                        ]
                ).OfType<string>()
            );

        List<string> lines = Maybe() ? [$"Model{separator}Logger 3", $"Points{separator}1200"] : [];
        if (!hasTimes)
        {
            lines.Add(Pick(RateLines).Replace("|", separator));
        }

        lines.Add(Line(timeHeading, voltage, current, "Status", "Comment"));
        int badRow = Pick(0, 1, 2, 500, 990);
        foreach ((int row, double t) in SampleTimes(random, steps).Index())
        {
            double angle = (2 * Math.PI * hz * t) + phase;
            string volts =
                hasBadCells && row == badRow && (hasTimes || row > 0)
                    ? Pick(BadCells)
                    : $"{325 * Math.Sin(angle):F3}{unit}".Replace('.', mark);
            string amperes =
                hasBadCells && row % 7 == 3 ? Pick(BadCells) : $"{12 * Math.Sin(angle - 0.4):F3}".Replace('.', mark);
            lines.Add(
                Line(
                    timeCell(t).Replace('.', mark),
                    volts,
                    amperes,
                    row % 50 == 0 ? "TRIP" : "OK",
                    row % 330 == 0 ? "breaker 2 closed" : ""
                )
            );
            if (hasNoteLine && row == badRow)
            {
                lines.Add("operator changed the range");
            }
        }

        Encoding encoding = Pick(Encodings);
        byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(string.Join(Pick("\n", "\r\n", "\r"), lines))];
        string path = Maybe()
            ? _folder.Write("a.zip", ZipBytes.Of(("log/a.csv", bytes)))
            : _folder.Write("a.csv", bytes);

        Outcome replay = Replayed.Of(path, deadbandHz: 0.2);

        try
        {
            replay.AssertSteady(hz, minReadings: 24, toleranceHz: 0.003);
            Assert.Equal([name], replay.ChannelNames);
            Assert.Equal(Seconds, (double)replay.Lines[^1]["duration_s"], 0.002);
        }
        catch (Exception failure)
        {
            throw new InvalidOperationException(
                $"Steps {steps}: {replay.Error}\n{string.Join('\n', lines.Take(7))}",
                failure
            );
        }
    }
}
