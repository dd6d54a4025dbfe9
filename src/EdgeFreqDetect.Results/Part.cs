namespace EdgeFreqDetect.Results;

/// <summary>A part of a node that can fail by itself.</summary>
/// <param name="Name">In the status and the metrics.</param>
/// <param name="Noun">In the log.</param>
public sealed record Part(string Name, string Noun)
{
    public static readonly Part Adc = new("adc", "the ADC");
    public static readonly Part Signal = new("signal", "measuring");
    public static readonly Part Channel = new("channel", "a channel");
    public static readonly Part Gpio = new("gpio", "GPIO");
    public static readonly Part Journal = new("journal", "the journal");
    public static readonly Part Captures = new("captures", "saving captures");
    public static readonly Part History = new("history", "saving the history");
    public static readonly Part Clock = new("clock", "saving the clock correction");
    public static readonly Part Console = new("console", "standard output");
    public static readonly Part Http = new("http", "the page");
    public static readonly Part Pmu = new("pmu", "serving synchrophasors");
    public static readonly Part Modbus = new("modbus", "serving Modbus");
    public static readonly Part Mqtt = new("mqtt", "delivery to the broker");
}
