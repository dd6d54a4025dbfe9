using System.Buffers;
using System.Text.Json;

namespace EdgeFreqDetect.Results.Formats;

/// <summary>Short ways to write JSON. Numbers are rounded, and null where nothing was measured.</summary>
public static class JsonWriting
{
    /// <summary>One object, in UTF-8.</summary>
    public static byte[] Of(Action<Utf8JsonWriter> writeFields)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(bytes);
        json.WriteStartObject();
        writeFields(json);
        json.WriteEndObject();
        json.Flush();
        return bytes.WrittenSpan.ToArray();
    }

    public static void WriteObjects<T>(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<T> writeFields
    )
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string?> texts)
    {
        json.WriteStartArray(name);
        foreach (string? text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }

    public static void WriteRounded(this Utf8JsonWriter json, string name, double? value, int decimals)
    {
        json.WritePropertyName(name);
        json.WriteRounded(value ?? double.NaN, decimals);
    }

    public static void WriteRounded(this Utf8JsonWriter json, string name, IEnumerable<double> values, int decimals)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
        {
            json.WriteRounded(value, decimals);
        }

        json.WriteEndArray();
    }

    public static void WriteEvents(this Utf8JsonWriter json, IEnumerable<EventReport> events, JsonEncoder encoder)
    {
        json.WriteStartArray("events");
        foreach (EventReport report in events)
        {
            json.WriteRawValue(encoder.Encode(report));
        }

        json.WriteEndArray();
    }

    private static void WriteRounded(this Utf8JsonWriter json, double value, int decimals)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(Math.Round(value, decimals));
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
