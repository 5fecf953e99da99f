!> Irregular numbers that break ties. They depend on the index alone, so every run repeats.
module olmed_scatter
   use olmed_kinds, only: dp, i8
   implicit none (type, external)
   private
   public :: scatter

contains

   !> A number between 1 and 2.
   elemental real(dp) function scatter(index)
      integer, intent(in) :: index
      integer(i8), parameter :: modulus = 2_i8**31
      integer(i8) :: bits

      bits = iand(index*1640531527_i8, modulus - 1)
      bits = iand(ieor(bits, shiftr(bits, 15))*739982445_i8, modulus - 1)
      scatter = 1 + real(ieor(bits, shiftr(bits, 13)), dp)/real(modulus, dp)
   end function scatter

end module olmed_scatter
