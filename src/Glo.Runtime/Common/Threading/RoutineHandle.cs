namespace Glo;

/// <summary>Stands for one item of a <see cref="RoutineStreamliner{T}"/>, so that it can be removed.</summary>
public sealed class RoutineHandle
{
    internal RoutineHandle()
    {
    }
}
