using Mono.Cecil;
using Mono.Cecil.Cil;

namespace EdgeFreqDetect.Firmware.Tests.Nano;

/// <summary>
/// The firmware's own build puts Core and the program into one assembly. nanoFramework addresses an assembly's code with
/// 16 bits, so its tools refuse a larger one, and CI does not have those tools.
/// </summary>
public class CodeSizeTests
{
    private const int BytesPerHandler = 12;

    [Fact]
    public void Core_and_the_firmware_fit_one_assembly()
    {
        int bytes = CodeBytesOf("EdgeFreqDetect.Core.Nano") + CodeBytesOf("EdgeFreqDetect.Firmware.Nano");

        TestContext.Current.TestOutputHelper.WriteLine($"{bytes} bytes of code");
        Assert.InRange(bytes, 1, ushort.MaxValue);
    }

    // The libraries' declarations are counted too, which errs on the safe side.
    private static int CodeBytesOf(string assembly)
    {
        using var module = ModuleDefinition.ReadModule(NanoContext.PathOf(assembly));
        return module
            .GetTypes()
            .SelectMany(type => type.Methods)
            .Where(method => method.HasBody)
            .Select(method => method.Body)
            .Sum(body => body.Instructions.Sum(BytesOf) + (BytesPerHandler * body.ExceptionHandlers.Count));
    }

    // There a member or a string is named in two bytes, and not in four.
    private static int BytesOf(Instruction step) =>
        step.GetSize() - (step.Operand is MemberReference or string ? 2 : 0);
}
