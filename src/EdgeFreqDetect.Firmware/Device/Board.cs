using System;
using System.Device.Gpio;
using System.Device.I2s;
using System.IO;
using System.Text;
using System.Threading;
using nanoFramework.Hardware.Esp32;

namespace EdgeFreqDetect.Firmware;

internal sealed class BoardClock : IBoardClock
{
    public long Milliseconds => Environment.TickCount64;

    public DateTime UtcNow => DateTime.UtcNow;

    public void Sleep(int milliseconds) => Thread.Sleep(milliseconds);
}

internal sealed class FlashStore : ITextStore
{
    private const string Drive = "I:\\";

    // Not File.ReadAllText, which garbles a character that straddles two of its buffers.
    public string? Read(string name)
    {
        if (!File.Exists(Drive + name))
        {
            return null;
        }

        byte[] bytes = BytesOf(name);
        foreach (byte next in bytes)
        {
            // The runtime would end the text there, and lose the rest without a word.
            if (next == 0)
            {
                throw new ArgumentException(name + " is damaged, or is not saved as UTF-8");
            }
        }

        return Encoding.UTF8.GetString(bytes, 0, bytes.Length);
    }

    public void Write(string name, string text)
    {
        try
        {
            File.WriteAllText(Drive + name, text);
        }
        catch (IOException)
        {
            throw new IOException("cannot write " + name + ": the flash is full or damaged");
        }
    }

    private static byte[] BytesOf(string name)
    {
        try
        {
            return File.ReadAllBytes(Drive + name);
        }
        catch (IOException)
        {
            throw new IOException("cannot read " + name + ": the flash is damaged");
        }
    }
}

internal sealed class OutputPin(GpioPin pin) : IOutputPin
{
    public static OutputPin? Open(GpioController controller, int number)
    {
        try
        {
            return number == FirmwareSettings.NoPin ? null : new OutputPin(controller.OpenPin(number, PinMode.Output));
        }
        catch (Exception failure) when (failure is InvalidOperationException or ArgumentException)
        {
            throw new ArgumentException("GPIO " + Json.Number(number, 0) + " cannot be an output on this board");
        }
    }

    public void Write(bool isHigh) => pin.Write(isHigh ? PinValue.High : PinValue.Low);
}

internal sealed class I2sInput : IAudioInput
{
    // 85 ms at 48 kHz.
    private const int Capacity = 4096;

    private readonly I2sDevice _device;

    public I2sInput(FirmwareSettings settings)
    {
        try
        {
            _device = Open(settings);
        }
        catch (ArgumentException)
        {
            throw new ArgumentException("I2S does not start: check the i2s pins and adc_rate_hz");
        }
    }

    public int CapacityFrames => Capacity;

    public void Read(byte[] buffer) => _device.Read(new SpanByte(buffer));

    private static I2sDevice Open(FirmwareSettings settings)
    {
        Configuration.SetPinFunction(settings.MasterClockPin, DeviceFunction.I2S1_MCK);
        Configuration.SetPinFunction(settings.BitClockPin, DeviceFunction.I2S1_BCK);
        Configuration.SetPinFunction(settings.WordSelectPin, DeviceFunction.I2S1_WS);
        Configuration.SetPinFunction(settings.DataPin, DeviceFunction.I2S1_MDATA_IN);
        return new I2sDevice(
            new I2sConnectionSettings(1)
            {
                Mode = I2sMode.Master | I2sMode.Rx,
                CommunicationFormat = I2sCommunicationFormat.I2S,
                ChannelFormat = I2sChannelFormat.RightLeft,

                // The driver miscounts its bytes at 24 bits, and at 16 it drops the low ones.
                BitsPerSample = I2sBitsPerSample.Bit32,
                SampleRate = settings.AdcRateHz,
                BufferSize = Capacity * FrameFeeder.BytesPerFrame,
            }
        );
    }
}
