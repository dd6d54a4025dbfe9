using System.Text;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>A small COMTRADE record written from the standard's description, with a hook for each oddity.</summary>
internal sealed record ComtradeFile
{
    public const double TrueHz = 50.02;

    public string FirstLine { get; init; } = "North,relay 1,1999";

    /// <summary>Name, phase, circuit and unit.</summary>
    public string[] Analogs { get; init; } =
    ["IA,A,Line,A", "IB,B,Line,A", "VA,A,Bus,kV", "VB,B,Bus,kV", "VC,C,Bus,kV", "VN,N,Bus,kV"];

    public string AnalogTail { get; init; } = "0.01,0,0,-32767,32767,100,1,S";

    public int Statuses { get; init; } = 17;

    /// <summary>Whether a status channel, from 0, is on at a time.</summary>
    public Func<int, double, bool> IsOn { get; init; } = (_, _) => false;

    public string LineFrequency { get; init; } = "50";

    public (double RateHz, int Rows)[] Segments { get; init; } = [(1200, 1200)];

    /// <summary>The lines from the number of rates on, in place of the true ones.</summary>
    public string Rates { get; init; }

    public string Start { get; init; } = "17/02/2021,22:27:49.159106";

    public string Type { get; init; } = "ASCII";

    public string DeclaredType { get; init; }

    public string LastLines { get; init; } = "1";

    public string Header { get; init; } = "A fault on 3,4";

    public Encoding Encoding { get; init; } = new UTF8Encoding(false);

    /// <summary>The true time of a row, from its time by the rates.</summary>
    public Func<double, double> TrueTime { get; init; } = t => t;

    public Func<double, double?> Stamp { get; init; } = t => Math.Round(t * 1e6);

    public Func<int, double, long> Number { get; init; } = (row, _) => row + 1;

    /// <summary>The code of a channel at a time, or NaN for a missing one.</summary>
    public Func<int, double, double> Code { get; init; } = (channel, t) => Wave(channel, t);

    public string MissingText { get; init; } = "99999";

    public Func<string, string> EditConfig { get; init; } = text => text;

    public Func<byte[], byte[]> EditData { get; init; } = bytes => bytes;

    public static double Wave(int channel, double t, double frequencyHz = TrueHz) =>
        Math.Round(20_000 * Math.Cos((2 * Math.PI * frequencyHz * t) - (channel * 2.1)));

    public byte[] Config() =>
        [
            .. Encoding.GetPreamble(),
            .. Encoding.GetBytes(
                EditConfig(
                    string.Join(
                        "\r\n",
                        (string[])
                            [
                                FirstLine,
                                $"{Analogs.Length + Statuses},{Analogs.Length}A,{Statuses}D",
                                .. Analogs.Select((analog, i) => $"{i + 1},{analog},{AnalogTail}"),
                                .. Enumerable.Range(1, Statuses).Select(i => $"{i},Trip {i},,,0"),
                                LineFrequency,
                                Rates
                                    ?? string.Join(
                                        "\r\n",
                                        Segments
                                            .Select(
                                                (segment, i) =>
                                                    $"{segment.RateHz},{Segments.Take(i + 1).Sum(earlier => earlier.Rows)}"
                                            )
                                            .Prepend($"{Segments.Length}")
                                    ),
                                Start,
                                Start,
                                DeclaredType ?? Type,
                                LastLines,
                            ]
                    )
                )
            ),
        ];

    public byte[] Data()
    {
        double elapsed = -1 / Segments[0].RateHz;
        return EditData([
            .. Segments
                .SelectMany(segment => Enumerable.Repeat(1 / segment.RateHz, segment.Rows))
                .SelectMany((period, row) => Row(row, TrueTime(elapsed += period))),
        ]);
    }

    public string Write(ScratchFolder folder, string configName = "a.cfg", string dataName = "a.dat")
    {
        folder.Write(dataName, Data());
        return folder.Write(configName, Config());
    }

    public byte[] Combined(string marker = "--- file type: {0} ---")
    {
        byte[] Line(string section) => Encoding.ASCII.GetBytes($"{marker.Replace("{0}", section)}\r\n");
        return
        [
            .. Line("CFG"),
            .. Config(),
            .. "\r\n"u8,
            .. Line("INF"),
            .. Line("HDR"),
            .. Encoding.UTF8.GetBytes($"{Header}\r\n"),
            .. Line($"DAT {Type}: {Data().Length}"),
            .. Data(),
        ];
    }

    private byte[] Row(int row, double t)
    {
        double[] codes = [.. Enumerable.Range(0, Analogs.Length).Select(channel => Code(channel, t))];
        return Type == "ASCII"
            ? Encoding.ASCII.GetBytes(
                $"{Number(row, t)},{Stamp(t)},{string.Join(',', codes.Select(code => double.IsNaN(code) ? MissingText : $"{code}").Concat(Enumerable.Range(0, Statuses).Select(status => IsOn(status, t) ? "1" : "0")))}\r\n"
            )
            :
            [
                .. BitConverter.GetBytes((uint)Number(row, t)),
                .. BitConverter.GetBytes((uint)(long)(Stamp(t) ?? uint.MaxValue)),
                .. codes.SelectMany(code =>
                    Type switch
                    {
                        "BINARY" => BitConverter.GetBytes(double.IsNaN(code) ? short.MinValue : (short)code),
                        "BINARY32" => BitConverter.GetBytes(double.IsNaN(code) ? int.MinValue : (int)code),
                        _ => BitConverter.GetBytes(double.IsNaN(code) ? float.MinValue : (float)code),
                    }
                ),
                .. Enumerable
                    .Range(0, Statuses)
                    .Chunk(16)
                    .SelectMany(word =>
                        BitConverter.GetBytes((ushort)word.Sum(status => IsOn(status, t) ? 1 << (status % 16) : 0))
                    ),
            ];
    }
}
