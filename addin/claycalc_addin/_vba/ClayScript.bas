' Carries out many steps on Excel's objects for one call from Python. See _live/script.py.
Option Explicit
Option Private Module

' A step is: the number of the step that gave its object, a member, a call type, the number of
' arguments, and four places for them. The reply is whether any was refused, then each step's value
' or the reason. With goOn, a refusal skips only the steps that need its object.
Public Function ClayPerform(ByVal root As Object, ByVal steps As Variant, ByVal goOn As Boolean) As Variant
    Dim objects() As Object, reply() As Variant, outcome As Variant
    Dim stepCount As Long, i As Long, at As Long
    stepCount = (UBound(steps) - LBound(steps) + 1) \ 8
    ReDim objects(0 To stepCount)
    ReDim reply(0 To stepCount)
    Set objects(0) = root
    reply(0) = False
    On Error GoTo Failed
    For i = 1 To stepCount
        at = LBound(steps) + 8 * (i - 1)
        If Not (reply(0) And objects(steps(at)) Is Nothing) Then
            outcome = Performed(objects(steps(at)), steps(at + 1), steps(at + 2), steps(at + 3), _
                steps(at + 4), steps(at + 5), steps(at + 6), steps(at + 7))
            If IsObject(outcome(0)) Then
                Set objects(i) = outcome(0)
            Else
                reply(i) = outcome(0)
            End If
        End If
NextStep:
    Next i
    ClayPerform = reply
    Exit Function
Failed:
    reply(0) = True
    reply(i) = Left$("Refused " & steps(at + 1) & ": " & Err.Description, 255)
    If goOn Then Resume NextStep
    ClayPerform = reply
End Function

' The outcome is inside an array, which can hold an object as well as a value.
Private Function Performed(ByVal target As Object, ByVal member As String, ByVal callType As Long, _
        ByVal given As Long, ByVal a As Variant, ByVal b As Variant, ByVal c As Variant, ByVal d As Variant) As Variant
    Performed = Array(Empty)
    ' Spelled out, these are sure to take their codes in English, and Item may be a method or not.
    Select Case member & given
        Case "Range1": Performed = Array(target.Range(a))
        Case "Item1": Performed = Array(target.Item(a))
        Case "International1": Performed = Array(target.International(a))
        Case "NumberFormat0": Performed = Array(target.NumberFormat)
        Case "NumberFormat1": target.NumberFormat = a
        Case "RefersTo1": target.RefersTo = a
        Case "LeftHeader1": target.LeftHeader = a
        Case "CenterHeader1": target.CenterHeader = a
        Case "RightHeader1": target.RightHeader = a
        Case "LeftFooter1": target.LeftFooter = a
        Case "CenterFooter1": target.CenterFooter = a
        Case "RightFooter1": target.RightFooter = a
        Case Else
            Select Case given
                Case 0: Performed = Array(CallByName(target, member, callType))
                Case 1: Performed = Array(CallByName(target, member, callType, a))
                Case 2: Performed = Array(CallByName(target, member, callType, a, b))
                Case 3: Performed = Array(CallByName(target, member, callType, a, b, c))
                Case 4: Performed = Array(CallByName(target, member, callType, a, b, c, d))
            End Select
    End Select
End Function
