using System.Diagnostics.CodeAnalysis;

namespace Glo.Model;

/// <summary>The ways in which a value of a query can fail, as it would in C#. glo.proto has the same numbers.</summary>
internal enum Fault
{
    None,
    Overflow,
    DivideByZero,
    InvalidOperation,
    KeyNotFound,
    ArgumentOutOfRange,
    IndexOutOfRange,
    Argument,
    Format,
    Arithmetic,
}

/// <summary>Makes the exceptions of C# for faults, marked so that they are not taken for bugs of Glo.</summary>
internal static class Faults
{
    private const string Mark = "Glo.Fault";

    [SuppressMessage("Usage", "CA2201", Justification = "It is what LINQ to Objects throws.")]
    public static Exception ToException(this Fault fault, string message)
    {
        Exception exception = fault switch
        {
            Fault.Overflow => new OverflowException(message),
            Fault.DivideByZero => new DivideByZeroException(message),
            Fault.KeyNotFound => new KeyNotFoundException(message),
            Fault.ArgumentOutOfRange => new ArgumentOutOfRangeException(null, message),
            Fault.IndexOutOfRange => new IndexOutOfRangeException(message),
            Fault.Argument => new ArgumentException(message),
            Fault.Format => new FormatException(message),
            Fault.Arithmetic => new ArithmeticException(message),
            _ => new InvalidOperationException(message),
        };
        exception.Data[Mark] = (int)fault;
        return exception;
    }

    /// <summary>The fault that an exception was made for, if any.</summary>
    public static Fault Of(Exception exception) => exception.Data[Mark] is int fault ? (Fault)fault : Fault.None;

    /// <summary>The fault for what a method of the framework has thrown, if any.</summary>
    public static Fault Like(Exception exception) => exception switch
    {
        OverflowException => Fault.Overflow,
        DivideByZeroException => Fault.DivideByZero,
        ArithmeticException => Fault.Arithmetic,
        ArgumentOutOfRangeException => Fault.ArgumentOutOfRange,
        IndexOutOfRangeException => Fault.IndexOutOfRange,
        ArgumentException => Fault.Argument,
        FormatException => Fault.Format,
        _ => Fault.None,
    };
}
