using System.Text;

namespace EdgeFreqDetect.Tests.Support;

/// <summary>A small SEL compressed event report. Its TRIP bit comes on at row 100, and its trigger is row 64.</summary>
internal sealed record CevFile
{
    public int Rows { get; init; } = 480;

    public int SamplesPerCycle { get; init; } = 16;

    /// <summary>What the relay tracks in a row, and so samples in step with.</summary>
    public Func<int, double> TrackedHz { get; init; } = _ => 59.94;

    public double TrueHz { get; init; } = 59.97;

    /// <summary>As the older relays write: no FREQ in the rows, no NFREQ, and status in every fourth row.</summary>
    public bool IsOld { get; init; }

    public string StatusNames { get; init; } = "51 * TRIP 52A * * * *";

    public byte[] Bytes()
    {
        List<string> lines =
        [
            "\"FID\"",
            "\"FID=SEL-351-R100\"",
            Quoted("MONTH,DAY,YEAR,HOUR,MIN,SEC,MSEC"),
            "5,14,2024,9,30,0,120",
            Quoted($"FREQ,SAM/CYC_A,SAM/CYC_D,NUM_OF_CYC,EVENT{(IsOld ? "" : ",NFREQ")}"),
            $"{TrackedHz(64):0.00},{SamplesPerCycle},4,{Rows / (double)SamplesPerCycle},\"TRIG\"{(IsOld ? "" : ",60")}",
            Quoted(
                IsOld ? $"IA,VAkV,VBkV,VCkV,TRIG,{StatusNames}" : $"IA(A),VA(kV),VB(kV),VC(kV),FREQ,TRIG,{StatusNames}"
            ),
        ];
        double t = 0;
        for (int row = 0; row < Rows; t += 1 / (SamplesPerCycle * TrackedHz(row++)))
        {
            string Wave(double turns) => $"{66 * Math.Cos(2 * Math.PI * ((TrueHz * t) - turns)):0.000}".PadLeft(7);
            string status =
                IsOld && row % 4 != 0 ? ""
                : row < 100 ? ",\"10\""
                : ",\"3f\"";
            string tracked = IsOld ? "" : $"{TrackedHz(row):0.00},";
            lines.Add(
                $"{Wave(0.1)},{Wave(0)},{Wave(1 / 3.0)},{Wave(2 / 3.0)},{tracked}{(row == 64 ? ">" : " ")}{status}"
            );
        }

        lines.Add("\"SETTINGS\"");
        string text = string.Concat(
            lines.Select(line => $"{line},\"{$"{line},".Sum(letter => letter) % 65_536:X4}\"\r\n")
        );
        return Encoding.ASCII.GetBytes($"=>>CEV\r\n\u0002{text}\"\r\n1,2,3,4,5,6,7,8\r\n\"\r\n\u0003");
    }

    private static string Quoted(string names) => $"\"{names.Replace(",", "\",\"")}\"";
}
